"""One function for each command."""

from __future__ import annotations

import csv
import io
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol, TypeVar, runtime_checkable

from . import _files, _native
from ._errors import Error
from ._machine import Format, Machine, truth, with_reset
from ._numbers import epsilon_text, is_gap, whole
from ._records import Lasso, Loss
from ._results import Build, Explanation, Outcome, Repairs, Result, Simulation, Sweep, result
from ._review import Review, review_of
from ._spec import Lines, Spec, SpotObject, lines_of, text_of
from ._variables import flattened

T = TypeVar("T")
Progress = Callable[[str], object]
AnyMachine = Machine | _files.PathLike | SpotObject
Word = Lasso | Loss | str


@runtime_checkable
class Frame(Protocol):
    """A table of pandas."""

    def to_csv(self, *, index: bool, na_rep: str) -> str: ...


def synth(
    spec: Spec,
    k: int = 3,
    n: int | None = None,
    *,
    unbounded: bool = False,
    smallest: bool = False,
    realizability: bool = False,
    counter_strategy: bool = False,
    non_vacuous: bool = False,
    env_states: int | None = None,
    engine: str = "portfolio",
    qbf_solver: str | None = None,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Outcome:
    """Builds a machine with at most `n` states that is correct on every input word of bound `k`, or proves that there is none.

    With `unbounded` it must be correct on all inputs, as in ltlsynt and Strix; `counter_strategy` then insists on the
    environment's machine where there is none. `smallest` proves the fewest states, and `realizability` gives the verdict alone.
    With `env_states` it must be correct against every environment with at most so many states, in place of the bound.

    Every command takes these:

    - `timeout` in seconds, and `memory_limit` for the whole process in bytes or as in "4G". They give the verdict "unknown".
    - `threads` and `seed`. With one thread and no time-out, equal seeds give equal results.
    - `progress`, which is called with a line of text many times a second.

    Other threads run meanwhile. Ctrl-C raises `KeyboardInterrupt`, whose `result` is what was found by then.
    """
    return _ask(Outcome, _native.synth, locals())


def approx(
    spec: Spec,
    k: int = 3,
    n: int | None = None,
    *,
    epsilon: float | str | Fraction | Decimal | None = None,
    unbounded: bool = False,
    soft: Lines = (),
    probability: Mapping[str, float] | None = None,
    smallest: bool = False,
    realizability: bool = False,
    non_vacuous: bool = False,
    confidence: float = 0.99,
    engine: str = "portfolio",
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Outcome:
    """Builds the machine that is correct on the most input words of bound `k`, or the first that loses at most the share `epsilon`.

    A float `epsilon` means the simplest fraction that it can stand for, so `1 - result.rate` asks for just that result.

    With `unbounded` it builds a controller to deploy: one that keeps what can be kept, gives way first on the `soft`
    guarantees, and violates those as seldom as it can when each input is true with its `probability`.
    `non_vacuous` counts only wins on which the assumptions hold. The other options are those of `synth`.
    """
    return _ask(Outcome, _native.approx, locals())


def check(
    spec: Spec,
    machine: AnyMachine,
    k: int = 3,
    *,
    unbounded: bool = False,
    env_states: int | None = None,
    word: Word | None = None,
    non_vacuous: bool = False,
    reset: str | None = None,
    method: str = "auto",
    samples: int | None = None,
    confidence: float = 0.99,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Outcome:
    """Counts the words of bound `k` on which any machine is correct, and finds some that it loses.

    With `unbounded` it passes only a machine that is correct on all inputs. `samples` estimates in place of counting.
    With `env_states` it passes one that no environment with so many states beats, or gives that as `counter_strategy`.
    With `word`, a lasso or a text such as "a; cycle{!a & b}", it judges that word alone, and gives its trace as `run`.
    `reset` names an input of a circuit that `spec` does not have.
    """
    if word is not None and (unbounded or non_vacuous or env_states is not None or samples is not None):
        raise Error("one word is judged as it is\nhelp: leave out `unbounded`, `env_states`, `non_vacuous` and `samples`")
    return _ask(Outcome, lambda own, settings: _native.check(own, with_reset(_native_machine(machine, spec, reset), reset), settings), locals())


def words(
    spec: Spec,
    machine: AnyMachine,
    k: int = 3,
    *,
    won: bool = False,
    reset: str | None = None,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
) -> Iterator[Lasso]:
    """The words of bound `k` that a machine loses, or those that it has `won`, shortest first.

    They are found as they are asked for, so the first of very many come at once. Past the `timeout` it raises `Error`.
    """
    settings = _settings(locals())
    native = _native.Words(_checked(spec)._native, with_reset(_native_machine(machine, spec, reset), reset), bool(won), settings)
    return (Lasso(stem, loop, spec.inputs) for portion in iter(native.portion, []) for stem, loop in portion)


def explain(
    spec: Spec,
    k: int = 3,
    n: int | None = None,
    *,
    unbounded: bool = False,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Explanation:
    """Says why no machine is correct on every word of bound `k`, or with `unbounded` which guarantees conflict."""
    return _ask(Explanation, _native.explain, locals())


def review(
    spec: Spec,
    *,
    strict: bool = False,
    allow: str | Iterable[str] = (),
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Review:
    """Lists what is wrong with the requirements, whether or not they are realizable.

    It fails on an error, and with `strict` on a warning. `allow` accepts a kind, as in "needless", or one finding, as in "unused=spare".
    """
    settings = _settings(locals()) | {"spec_arguments": _checked(spec)._arguments()}
    return _with_partial(lambda: _native.review(spec._native, settings), lambda answer: review_of(answer, spec))


def build(
    spec: Spec,
    *,
    soft: Lines = (),
    rest: Mapping[str, object] | None = None,
    probability: Mapping[str, float] | None = None,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    progress: Progress | None = None,
) -> Build:
    """Builds the controller to ship: correct on all inputs, and then safe, fair, prompt and quiet.

    It gives up only the `soft` guarantees. If that is not enough it has no machine, and lists the `options`.
    `rest` has the resting values of signals; a Boolean that is not there rests at false.
    """
    return _ask(Build, _native.build, {**locals(), "unbounded": True})


def repair(
    spec: Spec,
    k: int = 3,
    *,
    only: Literal["assumptions", "guarantees", "parameters"] | None = None,
    keep: Lines = (),
    most: int = 5,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Repairs:
    """Lists at `most` so many small changes that make the specification realizable on all inputs, best first.

    The guarantees in `keep` are left as they are. `k` is only the bound of the counts that rank the repairs.
    """
    return _ask(Repairs, _native.repair, locals())


def simulate(
    spec: Spec,
    machine: AnyMachine,
    steps: int | None = None,
    *,
    probability: Mapping[str, float] | None = None,
    inputs: _files.PathLike | Frame | Iterable[Mapping[str, object]] | None = None,
    word: Word | None = None,
    clock: str | None = None,
    period: str | float | None = None,
    reset: str | None = None,
    scope: str | None = None,
    confidence: float = 0.99,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Runs a machine for so many `steps`, by default 100,000, and counts the violations of each guarantee.

    Each input is true with its `probability`, as far as the assumptions allow. Or the `inputs` are recorded: a CSV, VCD
    or FST file, a table of pandas, or a mapping for each step. A step is a rising edge of `clock`, or a `period` such as "1ms".
    The run starts after `reset`, which the recording or the circuit has. `scope` says where the inputs are in a waveform.
    Or the inputs are a `word`, such as one that the machine loses.
    """
    if inputs is not None and word is not None:
        raise Error("a run has one source of inputs\nhelp: leave out `inputs` or `word`")
    if inputs is not None and probability:
        raise Error("recorded inputs have no probabilities\nhelp: leave out `inputs` or `probability`")
    name = _files.name_of(inputs) if isinstance(inputs, str | os.PathLike) else "the inputs"

    def command(own: _native.Spec, settings: dict[str, Any]) -> _native.Answer:
        native = _native_machine(machine, spec, reset)
        return _native.simulate(own, with_reset(native, reset) if inputs is None else native, _recorded(inputs, spec), settings)

    return _ask(Simulation, command, locals())


def export(
    what: str,
    spec: Spec,
    k: int = 3,
    n: int | None = None,
    *,
    format: Format | None = None,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
) -> str:
    """The text of "ltl", "qdimacs", "qcir", "maxcount", "prefix-dfa", "relaxed" or "monitor". Only the last has a `format`."""
    if format == "aig":
        raise Error("binary AIGER is no text\nhelp: use the format aag")
    if _checked(spec)._settings["hard"] or spec._settings["keep"]:
        raise Error("exports do not include hard formulas\nhelp: read the specification without `hard` and `keep`")
    return _native.export(what, spec._native, _settings(locals())).decode()


def import_assignment(
    spec: Spec,
    assignment: _files.PathLike | bytes,
    k: int = 3,
    n: int | None = None,
    *,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
) -> Outcome:
    """Reads a solver's output for an `export` with `n` states as a machine, and checks that at bound `k`.

    `assignment` is the path of a file, or the output itself as bytes.
    """
    name, text = ("the assignment", assignment) if isinstance(assignment, bytes) else (_files.name_of(assignment), _files.read(assignment))
    return _ask(Outcome, lambda own, settings: _native.import_assignment(own, name, text, settings), locals())


def sweep(
    specs: Spec | Iterable[Spec],
    k: int | Iterable[int] = 3,
    n: int | Iterable[int] | None = None,
    *,
    results: _files.PathLike | None = None,
    shard: tuple[int, int] | None = None,
    unbounded: bool = False,
    soft: Lines = (),
    probability: Mapping[str, float] | None = None,
    non_vacuous: bool = False,
    engine: str = "portfolio",
    timeout: float = 60,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Sweep:
    """Finds the best machine for each specification, each bound in `k`, and each size in `n` and any size.

    The limits are for each cell. Finished cells are appended to the file `results`, from which the same call resumes.
    `shard=(i, count)` does only every count-th cell, from the i-th.
    With `unbounded` the cells are those of `approx` on all inputs, and the rows have their `violations` a step.
    """
    _expect_unbounded(locals())
    bounds, sizes = _numbers("k", k), _numbers("n", n)
    if not bounds:
        raise Error("a sweep needs at least one bound k")
    settings = _settings({**locals(), "k": None, "n": None})
    natives = [_checked(spec)._native for spec in (specs if isinstance(specs, Iterable) else [specs])]
    return _with_partial(lambda: _native.sweep(natives, settings), Sweep)


def report(*results: _files.PathLike) -> Sweep:
    """Merges the results files of sweeps, or of their shards."""
    return Sweep(_native.report([(_files.name_of(path), _files.read(path)) for path in results]))


def _ask(kind: type[Result], command: Callable[[_native.Spec, dict[str, Any]], _native.Answer], arguments: Mapping[str, Any]) -> Result:
    spec = _checked(arguments["spec"])
    _expect_unbounded(arguments)
    settings = _settings(arguments) | {"spec_arguments": spec._arguments()}
    return _with_partial(lambda: command(spec._native, settings), lambda answer: result(kind, answer, spec, bool(settings.get("unbounded"))))


def _expect_unbounded(arguments: Mapping[str, Any]) -> None:
    for name in ("soft", "probability", "counter_strategy") if arguments.get("unbounded") is False else ():
        value = arguments.get(name)
        if len(value) if isinstance(value, Sized) else value:
            raise Error(f"`{name}` is about all inputs\nhelp: give unbounded=True")


def _with_partial(call: Callable[[], _native.Answer], convert: Callable[[_native.Answer], T]) -> T:
    try:
        return convert(call())
    except BaseException as error:
        partial = getattr(error, "result", None)
        if isinstance(partial, _native.Answer) or isinstance(error, KeyboardInterrupt):
            vars(error)["result"] = partial and convert(partial)
        raise


def _numbers(name: str, numbers: int | Iterable[int] | None) -> list[int]:
    if isinstance(numbers, str):
        raise Error(f"`{name}` cannot be {numbers!r}\nhelp: give a number, a list or a range")
    each = numbers if isinstance(numbers, Iterable) else [numbers]
    return [whole(number) for number in each if number is not None and not is_gap(number)]


def _checked(spec: object) -> Spec:
    if not isinstance(spec, Spec):
        raise Error(f"expected a riata.Spec, not {type(spec).__name__}\nhelp: make one with Spec.from_file or Spec.from_formula")
    return spec


def _native_machine(machine: AnyMachine, spec: Spec, reset: str | None) -> _native.Machine:
    if isinstance(machine, str | os.PathLike):
        return _native.Machine(_files.read(machine), spec._native, _files.name_of(machine), reset)
    if isinstance(machine, SpotObject):
        return _native.Machine(text_of(machine), spec._native, "the machine", reset)
    if not isinstance(machine, Machine):
        raise Error(f"expected a riata.Machine, a path or one of Spot's machines, not {type(machine).__name__}")
    # Reading matches signals by name, so a machine may come from a specification that orders them otherwise.
    is_alike = (machine.inputs, machine.outputs) == (spec.inputs, spec.outputs)
    return machine._native if is_alike else Machine.from_text(machine.to_bytes(), spec)._native


def _settings(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """A command's arguments as the native module reads them. It ignores those that it does not know."""
    forms: dict[str, Callable[[Any], object]] = {
        "epsilon": epsilon_text,
        "word": _word_text,
        "period": str,
        "soft": lines_of,
        "keep": lines_of,
        "rest": lambda value: [(name, str(own)) for name, own in dict(value).items()],
        "allow": lambda value: [value] if isinstance(value, str) else list(value),
        "probability": lambda value: list(dict(value).items()),
        "n": lambda value: None if is_gap(value) else whole(value),
        "shard": lambda value: tuple(map(whole, value)),
        **dict.fromkeys(("k", "steps", "samples", "env_states", "most", "threads", "seed"), whole),
        "memory_limit": lambda value: value if isinstance(value, str) else f"{whole(value)}B",
    }
    settings = {name: value for name, value in arguments.items() if value is not None and name != "inputs"}
    for name in settings.keys() & forms.keys():
        try:
            settings[name] = forms[name](settings[name])
        except (TypeError, ValueError):
            raise Error(f"`{name}` cannot be {settings[name]!r}") from None
    if not callable(settings.get("progress", print)):
        raise Error("`progress` must be a function that takes a line of text, such as print")
    return settings


def _word_text(word: Word) -> str:
    lasso = word.word if isinstance(word, Loss) else word
    if not isinstance(lasso, Lasso | str):
        raise TypeError
    return lasso if isinstance(lasso, str) else json.dumps({"stem": lasso.stem, "loop": lasso.loop})


def _recorded(inputs: _files.PathLike | Frame | Iterable[Mapping[str, object]] | None, spec: Spec) -> bytes | str | None:
    if inputs is None:
        return None
    if isinstance(inputs, str | os.PathLike):
        return os.fsdecode(inputs)
    if isinstance(inputs, Frame):
        # A row of empty cells would be skipped, which would shift all later steps.
        return inputs.to_csv(index=False, na_rep="NaN").encode()
    text = io.StringIO()
    table = csv.writer(text)
    names, valued = spec._signals["inputs"], {own.name for own in spec.variables if own._is_valued}
    known = frozenset(names)
    table.writerow(names)
    for step, row in enumerate(inputs):
        values = dict(flattened({**row} if hasattr(row, "keys") else {}, known))
        for name in known - set(values):
            raise Error(f"step {step} of the inputs has no value for `{name}`")
        table.writerow(values[name] if name in valued else _cell(name, values[name]) for name in names)
    return text.getvalue().encode()


def _cell(name: str, value: object) -> object:
    """A word, as from a `csv.DictReader`, is read as it would be in a file."""
    return value if isinstance(value, str) and value.strip().isalnum() else int(truth(name, value))
