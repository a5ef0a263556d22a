import pytest

import geointerp

CLEAN = {
    "assays": "hole,from,to,cu\nA1,0,2,1\nA1,2,4,3\nA1,4,8,2\nB2,0,4,0.5\nB2,4,8,1.5\n",
    "collars": "hole,x,y,z\nA1,1000,2000,100\nB2,1050,2000,110\n",
    "surveys": "hole,depth,azimuth,dip\nA1,0,0,-60\nA1,8,0,-60\nB2,0,90,-45\nB2,8,90,-45\n",
}


@pytest.fixture
def run(tmp_path):
    """Composite a small database. A table is given as text, or as a function that edits the clean text."""

    def composite(value="cu", **options):
        for name in ("assays", "collars", "surveys", "lithology"):
            text = options.pop(name, CLEAN.get(name))
            if text is not None:
                options[name] = tmp_path / f"{name}.csv"
                options[name].write_text(text(CLEAN[name]) if callable(text) else text, encoding="utf-8")
        if not options.keys() & {"bench_height", "by_unit"}:
            options.setdefault("length", 4)
        return geointerp.composite(options.pop("assays"), value, **options)

    return composite


@pytest.fixture(scope="session")
def simulated(sample_layers):
    tables = {name: sample_layers / f"simulated_{name}.csv" for name in ("collars", "surveys", "lithology")}
    return {"input": sample_layers / "simulated_assays.csv", "value": "cu_pct", "crs": "EPSG:32750", **tables}
