"""What set-up takes from QGIS: its form and its proxy. tests/set_up has the rest. Nothing here leaves this computer."""

import threading
from base64 import b64decode
from http.server import BaseHTTPRequestHandler, HTTPServer

PYTHON = "/usr/bin/python3"


def test_a_folder_with_no_wheels(qgis, tmp_path):
    assert "There is no wheel" in qgis.refusal("set_up_engine", WHEELS=tmp_path)


def test_it_goes_through_qgiss_proxy_and_keeps_the_password_out_of_the_log(qgis, profile):
    asked = []

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((self.path, b64decode(self.headers.get("Proxy-Authorization", " ").split(" ")[1])))
            self.send_error(404)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Proxy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        # The one server is the index too. Only a request that comes by way of a proxy has the whole address.
        index = f"http://127.0.0.1:{server.server_port}/simple"
        qgis.set_environment(PIP_INDEX_URL=index, PIP_CONFIG_FILE="/dev/null", NO_PROXY=None, no_proxy=None)
        qgis.set_environment(PIP_FIND_LINKS=None, PIP_EXTRA_INDEX_URL=None, PIP_DISABLE_PIP_VERSION_CHECK="1")
        login = {"proxyUser": "ann", "proxyPassword": "p@ss word"}
        qgis.set_proxy(
            proxyEnabled=True, proxyType="HttpProxy", proxyHost="127.0.0.1", proxyPort=server.server_port, **login
        )
        run = qgis.run("set_up_engine", PYTHON=PYTHON)
        server.shutdown()
    assert asked[0] == (f"{index}/affine/", b"ann:p@ss word")
    assert "The libraries could not be installed" in run["errors"][0] and "ss%20word" not in str(run)
    assert not list((profile.folder / "geointerp").glob("engine*"))
