"""The options --certificate and --vipr, which check and solve share, and the --problem of verify."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Annotated, Any

from facetlab.cli.instances import Options, names_problem
from facetlab.cli.output import Writer
from facetlab.cli.parameters import Option
from facetlab.formats.polyhedra.content import PolyhedronFile
from facetlab.formats.text import require_writable, write_text
from facetlab.models.instances import described

Certificate = Annotated[
    str | None, Option("--certificate", metavar="FILE", help="Write the evidence for verify.")
]
Vipr = Annotated[
    str | None, Option("--vipr", metavar="FILE", help="Write the proof in the VIPR format.")
]


@dataclass(frozen=True)
class Evidence:
    """The files that were asked for. Making it checks them, before any long work."""

    certificate: str | None
    vipr: str | None

    def __post_init__(self) -> None:
        for path in filter(None, (self.certificate, self.vipr)):
            require_writable(path)

    def __bool__(self) -> bool:
        return self.certificate is not None or self.vipr is not None

    def files(self, result: Any, written_proof: Any = None) -> Iterator[Writer]:
        """What writes the evidence for `result`."""
        if not self:
            return
        from facetlab.formats.certificates import write_stated
        from facetlab.formats.vipr import vipr_lines
        from facetlab.proofs_check.certificates.writing import certificate

        stated = cache(partial(certificate, result, written_proof))
        if (path := self.certificate) is not None:
            yield lambda: write_stated(stated(), path)
        if (other := self.vipr) is not None:
            yield lambda: write_text(other, vipr_lines(stated()))


def given_instance(stated: Any, name: str, options: Options) -> Any:
    """The instance `name`, as the command that wrote the certificate `stated` takes it."""
    loaded: Any = options.load(name)
    about = stated.get("instance") if isinstance(stated, dict) and "status" in stated else None
    is_program = isinstance(about, dict) and about.get("kind") not in ("generators", "rows")
    if is_program and not options.monotone:
        problem = loaded.linear_program() if isinstance(loaded, PolyhedronFile) else loaded
        program = described(problem).program if options.relaxes else None
        return problem if program is None else program.relaxed()
    is_plain = names_problem(name) and not (options.relaxes or options.monotone)
    return loaded if is_plain else options.resolve(loaded)
