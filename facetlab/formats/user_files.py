"""Python files in which a user defines problems, families or conjectures. Only these are run."""

from __future__ import annotations

import inspect
import sys
from functools import cache, partial, wraps
from numbers import Number
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import cloudpickle

from facetlab.errors import InputError
from facetlab.formats.live import from_model, is_live
from facetlab.formats.text import FilePath, error_at, read_text, write_text
from facetlab.models.front_end import FrontEnd
from facetlab.models.instances import Instance, described
from facetlab.models.parameters.makers import Maker
from facetlab.models.parts import defined_in, defined_under
from facetlab.runtime import inputs

if TYPE_CHECKING:
    from facetlab.discovery.conditions import Conditions
    from facetlab.discovery.families import Discovery
    from facetlab.proofs_check.conjectures.claims import Claim

_PREFIX = "_facetlab_user_"


@cache
def _run(path: str, source: str) -> ModuleType:
    """Run a file as a module that can import the files beside it, once for each content."""
    module = ModuleType(_PREFIX + Path(path).stem)
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    inputs.remember(module, source)
    cloudpickle.register_pickle_by_value(module)  # workers get its code, not its name
    if (folder := str(Path(path).resolve().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        code = compile(source, path, "exec", dont_inherit=True)
    except SyntaxError as error:
        raise error_at(path, error.lineno or 1, f"{error.msg}") from None
    except ValueError as error:  # such as a null byte
        raise InputError(f"{path} is no Python: {error}") from None
    exec(code, vars(module))
    return module


def load(path: FilePath) -> ModuleType:
    """Run a Python file of your own, as the commands do, and return it as a module.

    Parameters
    ----------
    path
        The file. It is run again only if its text has changed.

    Returns
    -------
    ModuleType
        What the file defines.

    Examples
    --------
    >>> import tempfile
    >>> _ = (path := Path(tempfile.mkdtemp(), "mine.py")).write_text("size = 3")
    >>> load(path).size
    3
    """
    module = _run(str(path), read_text(path))
    sys.modules[module.__name__] = module
    return module


run_file = load  # for the commands, in which `load` is an option


def read_problem(path: FilePath) -> Instance | Maker:
    """What a file calls ``problem`` or, failing that, the one problem class or model that it defines.

    The last resort is the function ``instances`` of its conjecture. Another tool's model is converted,
    also where a function returns it.
    """
    module = load(path)
    named: Any = getattr(module, "problem", None)
    if isinstance(named, Instance) or is_live(named) or _is_problem_class(named):
        return _converted(named, module.__name__)
    if callable(named):
        return _converting(named)
    values = {id(value): value for value in vars(module).values()}.values()
    classes = [v for v in values if _is_problem_class(v) and v.__module__ == module.__name__]
    found = classes or [value for value in values if isinstance(value, FrontEnd)]
    found = found or [value for value in values if is_live(value) or isinstance(value, Instance)]
    if not found and (claim := _claims(module).get("conjecture")):
        return _with_kinds(claim)
    if len(found) != 1:
        raise InputError(
            f"{path} defines {len(found)} models or subclasses of facetlab.Problem; give the name "
            "'problem' to the one to use, or to a function that makes it"
        )
    return _converted(found[0], module.__name__)


def _with_kinds(claim: Claim) -> Maker:
    """Its function `instances`, with each parameter annotated as what the range gives it."""
    from facetlab.proofs_check.conjectures.ranges.settings import Setting

    maker = claim.instances
    samples = next(claim.range.settings(maker), Setting()).parameters(maker)
    if isinstance(maker, type):
        return maker
    signature, typed = inspect.signature(maker), wraps(maker)(partial(maker))
    kinds = {name: type(a) for name, a in samples.items() if not isinstance(a, Number | None)}
    typed.__signature__ = signature.replace(  # type: ignore[attr-defined]
        parameters=[
            p.replace(annotation=kinds.get(name, p.annotation))
            for name, p in signature.parameters.items()
        ]
    )
    return typed


def _converted(made: Any, module: str, function: str = "<module>") -> Any:
    """`made`, or its copy if it is live. The copy counts as made there, so the file's families apply."""
    if not is_live(made):
        return made
    model = from_model(made)
    described(model).makers.add((module, function))
    return model


def _converting(maker: Maker) -> Maker:
    @wraps(maker, updated=() if isinstance(maker, type) else ("__dict__",))
    def problem(*arguments: Any, **named: Any) -> Any:
        return _converted(maker(*arguments, **named), problem.__module__, problem.__qualname__)

    return problem


def read_conjecture(path: FilePath) -> Claim:
    """What a file calls ``conjecture`` or, failing that, the one claim that it makes."""
    claims = _claims(_load_python(path))
    if "conjecture" not in claims and len(claims) != 1:
        raise InputError(f"{path} must assign a facetlab.Claim to the name 'conjecture'")
    return claims.get("conjecture") or next(iter(claims.values()))


def _load_python(path: FilePath) -> ModuleType:
    """A file that a command was given. Data is never run, even if it could be read as Python."""
    if Path(path).suffix.lower() not in (".py", ""):
        raise InputError(f"{path} is no file of Python, whose name ends in .py")
    return load(path)


def _claims(module: ModuleType) -> dict[str, Claim]:
    from facetlab.proofs_check.conjectures.claims import Claim

    return {name: value for name, value in vars(module).items() if isinstance(value, Claim)}


def read_additions(path: FilePath) -> list[Any]:
    """The named families and the separators that a file defines."""
    from facetlab.inequalities.base import Family
    from facetlab.separation.base import Separator

    module, built_in = _load_python(path), defined_under(Separator._home, Separator)
    own = [s for s in defined_in([module], Separator) if s not in built_in]
    return [*defined_in([module], Family), *own]


def write_conjectures(found: Conditions | Discovery, path: FilePath) -> None:
    """Write what `conditions` or `discover` has found as a file that ``search`` and ``--load`` take.

    Parameters
    ----------
    found
        Its problem and its families must be built in, or have names in a file of yours.
    path
        The Python file to write.

    Examples
    --------
    >>> import tempfile, facetlab as fl
    >>> found = fl.conditions(fl.FAMILIES["clique"], fl.StableSet, fl.Graphs(4), jobs=1)
    >>> write_conjectures(found, path := Path(tempfile.mkdtemp(), "cliques.py"))
    >>> load(path).conjecture.statement
    'A member defines a facet if and only if S is maximal.'
    """
    from facetlab.discovery.writing import source_lines

    write_text(path, source_lines(found, str(Path(path).resolve().parent)))


def _is_problem_class(value: object) -> bool:
    return isinstance(value, type) and issubclass(value, FrontEnd)
