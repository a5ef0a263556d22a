"""What fitting each domain apart needs: its samples, its own variogram, and its name on what is said."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from geointerp import feedback
from geointerp.commands.steps.domains import Domains
from geointerp.commands.steps.inputs import Inputs, only
from geointerp.errors import InputError
from geointerp.geodata.reading.names import folded, listed
from geointerp.numerics.arrays import Flags


@contextmanager
def about_domain(name: str) -> Iterator[None]:
    """What is said or goes wrong inside is given the domain's name."""
    prefix = f"Domain {name}: " if name else ""
    try:
        with feedback.recording(quiet=True, show_progress=True) as heard:
            yield
    except InputError as error:
        raise InputError(f"{prefix}{error}") from None
    for say, texts in ((feedback.note, heard.notes), (feedback.warn, heard.warnings)):
        for text in texts:
            say(prefix + text)


def inputs_within(inputs: Inputs, kept: Flags) -> Inputs:
    with feedback.recording(quiet=True):
        return replace(
            inputs, survey=only(inputs.survey, kept, "in another domain", "elsewhere"), samples=inputs.samples[kept]
        )


def domain_variograms(text: str | None, domains: Domains) -> dict[int, str]:
    numbers, found = {folded(name): number for number, name in enumerate(domains.names) if name}, {}
    for entry in filter(str.strip, (text or "").split(";")):
        name, _, model = (part.strip() for part in entry.partition("="))
        if folded(name) not in numbers or not model or numbers[folded(name)] in found:
            raise InputError(
                f"--domain-variograms takes NAME=MODEL once for a domain, and not {entry.strip()!r:.60}. "
                f"The domains are: {listed([each for each in domains.names if each])}."
            )
        found[numbers[folded(name)]] = model
    return found
