"""The ``nx-motifs`` command: parsing, running, and errors of one line."""

import argparse
import shlex
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import current_thread, main_thread
from typing import Any, NoReturn

import nx_motifs
from nx_motifs.cli import (
    biology,
    collecting,
    compare_filters,
    comparing,
    counting,
    formats,
    inputs,
    output,
    patterns,
    questions,
    scoring,
)
from nx_motifs.cli.compiling import compile_kernels
from nx_motifs.cli.messages import discard, harmless_messages, in_flags, say, write_utf8

_JOBS: dict[str, Any] = dict(type=int, dest="n_jobs", metavar="N", help="default: all cores")
_EXAMPLES = {
    "census": "census regulation.tsv --directed -k 5 -o census.csv",
    "zscores": "zscores --example les_miserables -k 4 --seed 1 -o report.html",
    "node-zscores": "node-zscores ppi.tsv --motif triangle --seed 1 -o proteins.csv",
    "weight-zscores": "weight-zscores synapses.csv --directed --motif ffl --seed 1",
    "profile": "profile string.tsv -k 4 --kind orbit -o profile.tsv",
    "collect": "collect trrust.tsv --motif ffl --summary -o loops.csv -o loops.graphml",
    "essential": "essential ppi.tsv --essential essential.txt --features orbit --classifier forest",
    "filter": "filter ppi.tsv --method edge-go --obo go.obo --annotations sgd.gaf --keep 0.3",
    "evaluate": "evaluate ppi.tsv -k 4 --complexes complexes.gmt",
    "compare": "compare ppi.tsv -k 4 --complexes complexes.gmt --seed 1 -o scores.png",
    "compare-networks": "compare-networks ecoli.tsv yeast.tsv --directed -o profiles.png",
}
_SIZES = {
    **dict.fromkeys(["census", "zscores", "node-zscores", "weight-zscores", "collect"], 3),
    **dict.fromkeys(["profile", "essential", "filter", "evaluate", "compare"], 4),
}
_OF_ANY_SIZES = "census", "node-zscores", "weight-zscores", "profile", "compare-networks"
_WITH_MOTIF = *_OF_ANY_SIZES, "zscores", "collect", "evaluate"
_BEYOND_TABLES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(
        [*_OF_ANY_SIZES, "zscores", "essential", "evaluate", "compare"], formats.PICTURES
    ),
    "collect": formats.GRAPHS,
    "filter": formats.GRAPHS + formats.PICTURES,
}
_FILES = (
    "file",
    "names",
    "nodes",
    "node_colors",
    "groups",
    "essential",
    "obo",
    "annotations",
    "complexes",
    "modules",
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(f"error: {message} (see {self.prog} --help)")
        raise SystemExit(2)


def _suffixes(command: str) -> tuple[str, ...]:
    return formats.TABLES + _BEYOND_TABLES.get(command, ())


def _add_command(commands: Any, name: str) -> None:
    function = name.replace("-", "_")
    modules = counting, scoring, questions, collecting, biology, compare_filters, comparing
    module = next(module for module in modules if hasattr(module, f"{function}_options"))
    run = getattr(module, function)
    several = module is comparing
    networks = "FILE..." if several else "(FILE | --example NAME)"
    parser = commands.add_parser(
        name,
        help=run.__doc__,
        description=run.__doc__,
        usage=f"%(prog)s {networks} [-k K] [-o FILE] [options]",
        epilog=f"example:\n  nx-motifs {_EXAMPLES[name]}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    kinds = ", ".join(_suffixes(name))
    default = "that of --motif, else " * (name in _WITH_MOTIF) + str(_SIZES.get(name, "3; gcd 4"))
    add("-k", type=int, help=f"the nodes in a pattern, from 2 to 16 (default: {default})")
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=f"{kinds}; may be repeated (default: a table in a terminal, TSV in a pipe)",
    )
    if formats.PICTURES[0] in _suffixes(name):
        add("--no-legend", dest="legend", action="store_false", help="in a picture")
    getattr(module, f"{function}_options")(parser)
    inputs.add_network_options(parser, several)
    add = parser.add_argument_group("running").add_argument
    add("--seed", type=int, help="makes random results repeatable")
    add("-j", "--jobs", **_JOBS)
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="default: a bar after two seconds in a terminal",
    )
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    parser.set_defaults(
        run=_analyse, analysis=run, read=inputs.read_graphs if several else inputs.read_graph
    )


def _parser() -> argparse.ArgumentParser:
    examples = "".join(
        f"\n  nx-motifs {_EXAMPLES[name]}" for name in ("zscores", "census", "collect")
    )
    parser = _Parser(
        prog="nx-motifs",
        description="Find network motifs. Each command has its own --help.",
        epilog=f"examples:{examples}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"nx-motifs {nx_motifs.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in _EXAMPLES:
        _add_command(commands, name)
    compiling = commands.add_parser(
        "compile",
        help=compile_kernels.__doc__,
        description=f"{compile_kernels.__doc__} Run it once on each kind of processor.",
        epilog="example:\n  nx-motifs compile",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    compiling.add_argument("-j", "--jobs", **_JOBS)
    compiling.set_defaults(run=lambda args: compile_kernels(args.n_jobs))
    return parser


def _error_in_flags(error: Exception, typed: list[str]) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"cannot open {error.filename}: {error.strerror}"
    return in_flags(str(error) or type(error).__name__, getattr(error, "prefix", ""), typed)


def _join_cluster(address: str, stack: ExitStack) -> None:
    import joblib

    try:
        from distributed import Client
    except ImportError:
        raise ImportError("--scheduler needs Dask: pip install distributed") from None
    try:
        stack.enter_context(Client(address, timeout=5))
    except (OSError, ValueError):
        raise OSError(f"no Dask scheduler answers at {address}; check the address") from None
    stack.enter_context(joblib.parallel_config(backend="dask"))


def _size(args: argparse.Namespace) -> int | None:
    """Return k: as given, else that of the patterns that are named, else the command's own."""
    from nx_motifs.core.checks import check_k
    from nx_motifs.core.selection import size_of

    if hasattr(args, "motif"):
        patterns.has_queries(args)  # It refuses conditions without a pattern.
    if args.k is not None:
        return check_k(args.k)
    named = patterns.named_patterns(args) if hasattr(args, "motif") else []
    sizes = sorted({size for size in map(size_of, named) if size})
    takes_any_sizes = args.command in _OF_ANY_SIZES or getattr(args, "only", False)
    if len(sizes) > 1 and not takes_any_sizes:
        raise ValueError(f"the patterns have {sizes} nodes; name patterns of one size in each run")
    return None if len(sizes) > 1 else sizes[0] if sizes else _SIZES.get(args.command)


def _analyse(args: argparse.Namespace) -> None:
    args.k = _size(args)
    sources = [*(getattr(args, name, None) for name in _FILES), *getattr(args, "files", ())]
    output.check_destinations(args.output, _suffixes(args.command), sources)
    with ExitStack() as stack:
        if args.scheduler:
            _join_cluster(args.scheduler, stack)
        out = args.analysis(args, args.read(args))._replace(
            command=args.command_line,
            edge_color=getattr(args, "edge_color", None),
            legend=getattr(args, "legend", True),
        )
        output.write(out, args.output)
    if out.is_interrupted:
        raise KeyboardInterrupt


class _Terminated(BaseException):
    """A signal has asked the program to end. Its number is the one argument."""


@contextmanager
def _ending_tidily() -> Iterator[None]:
    """Turn a request to end into an exception, so that no half-written file stays behind."""

    def end(number: int, frame: Any) -> NoReturn:
        raise _Terminated(number)

    with ExitStack() as stack:
        for name in ("SIGTERM", "SIGHUP") if current_thread() is main_thread() else ():
            if (number := getattr(signal, name, None)) and signal.getsignal(
                number
            ) is signal.SIG_DFL:
                stack.callback(signal.signal, number, signal.signal(number, end))
        yield


def _run(arguments: list[str]) -> int:
    args = _parser().parse_args(arguments)
    args.command_line = shlex.join(["nx-motifs", *arguments])
    values = [
        one
        for value in vars(args).values()
        for one in (value if isinstance(value, list) else [value])
    ]
    typed = [
        text for value in values if isinstance(value, str) for text in (value, Path(value).name)
    ]
    try:
        with warnings.catch_warnings(), _ending_tidily():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: say(
                f"warning: {in_flags(str(message), verbatim=typed)}"
            )
            args.run(args)
    except BrokenPipeError:  # The reader has all that it wants, as `head` does.
        discard(sys.stdout)
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    except _Terminated as ended:
        say("terminated")
        return 128 + ended.args[0]
    except (ValueError, TypeError, OSError, ImportError, OverflowError, MemoryError) as error:
        say(f"error: {_error_in_flags(error, typed)}")
        return 2
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    write_utf8()
    with harmless_messages():
        return _run(list(sys.argv[1:] if argv is None else argv))
