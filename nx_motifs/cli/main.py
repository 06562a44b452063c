"""The ``nx-motifs`` command: parsing, running, and errors of one line."""

import argparse
import shlex
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from threading import current_thread, main_thread
from typing import Any, NamedTuple, NoReturn

import nx_motifs
from nx_motifs.cli import biology, comparing, counting, inputs, output, patterns, scoring
from nx_motifs.cli.compiling import compile_kernels
from nx_motifs.cli.messages import harmless_messages, in_flags, say, write_utf8
from nx_motifs.cli.output import GRAPHS, PICTURES, TABLES, Output

_JOBS: dict[str, Any] = dict(type=int, dest="n_jobs", metavar="N", help="default: all cores")


class _Command(NamedTuple):
    """All that the command line knows of one analysis."""

    run: Callable[[argparse.Namespace, Any], Output]
    add_options: Callable[[argparse.ArgumentParser], None]
    example: str
    k: int | None  # by default
    beyond_tables: tuple[str, ...] = PICTURES  # the other kinds of file that it writes
    mixes_sizes: bool = False  # whether the patterns of --motif may differ in size
    takes_several: bool = False  # networks
    takes_k: bool = True


_COMMANDS = {
    "census": _Command(
        counting.census,
        counting.census_options,
        "regulation.tsv --directed -k 5 -o census.csv",
        k=3,
        mixes_sizes=True,
    ),
    "simplices": _Command(
        counting.simplices,
        counting.simplices_options,
        "synapses.csv --directed -o simplices.csv -o simplices.png",
        k=None,
        takes_k=False,
    ),
    "zscores": _Command(
        scoring.zscores,
        scoring.zscores_options,
        "--example les_miserables -k 4 --seed 1 -o report.html",
        k=3,
    ),
    "node-zscores": _Command(
        scoring.node_zscores,
        scoring.node_zscores_options,
        "ppi.tsv --motif triangle --seed 1 -o proteins.csv",
        k=3,
        mixes_sizes=True,
    ),
    "weight-zscores": _Command(
        scoring.weight_zscores,
        scoring.weight_zscores_options,
        "synapses.csv --motif ffl --seed 1",
        k=3,
        mixes_sizes=True,
    ),
    "profile": _Command(
        scoring.profile,
        scoring.profile_options,
        "string.tsv -k 4 --kind orbit -o profile.tsv",
        k=4,
        mixes_sizes=True,
    ),
    "collect": _Command(
        counting.collect,
        counting.collect_options,
        "trrust.tsv --motif ffl --summary -o loops.csv -o loops.graphml",
        k=3,
        beyond_tables=GRAPHS,
    ),
    "essential": _Command(
        biology.essential, biology.essential_options, "ppi.tsv --essential essential.txt", k=4
    ),
    "filter": _Command(
        biology.filter,
        biology.filter_options,
        "ppi.tsv --method edge-go --obo go.obo --annotations sgd.gaf --keep 0.3",
        k=4,
        beyond_tables=GRAPHS + PICTURES,
    ),
    "evaluate": _Command(
        biology.evaluate, biology.evaluate_options, "ppi.tsv -k 4 --complexes complexes.gmt", k=4
    ),
    "compare": _Command(
        biology.compare,
        biology.compare_options,
        "ppi.tsv -k 4 --complexes complexes.gmt --seed 1 -o scores.png",
        k=4,
    ),
    "compare-networks": _Command(
        comparing.compare_networks,
        comparing.compare_networks_options,
        "ecoli.tsv yeast.tsv --directed -o profiles.png",
        k=None,
        mixes_sizes=True,
        takes_several=True,
    ),
}
_FILES = (
    "file",
    "names",
    "nodes",
    "node_colors",
    "groups",
    "distances",
    "labels",
    "blocks",
    "covariates",
    "essential",
    "obo",
    "annotations",
    "complexes",
    "modules",
    "checkpoint",
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(f"error: {message} (see {self.prog} --help)")
        raise SystemExit(2)


def _add_command(commands: Any, name: str, command: _Command) -> None:
    run, several = command.run, command.takes_several
    networks = "FILE..." if several else "(FILE | --example NAME)"
    parser = commands.add_parser(
        name,
        help=run.__doc__,
        description=run.__doc__,
        usage=f"%(prog)s {networks}{' [-k K]' if command.takes_k else ''} [-o FILE] [options]",
        epilog=f"example:\n  nx-motifs {name} {command.example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    kinds = ", ".join(TABLES + command.beyond_tables)
    size = add("-k", type=int) if command.takes_k else None
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=f"{kinds}; may be repeated (default: a table in a terminal, TSV in a pipe)",
    )
    if PICTURES[0] in command.beyond_tables:
        add("--no-legend", dest="legend", action="store_false", help="in a picture")
    command.add_options(parser)
    if size:
        first = "that of --motif, else " if "--motif" in parser.format_help() else ""
        default = f"{first}{command.k or '3; gcd 4'}"
        size.help = f"the nodes in a pattern, from 2 to 16 (default: {default})"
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
    parser.set_defaults(run=partial(_analyse, command))


def _parser() -> argparse.ArgumentParser:
    examples = "".join(
        f"\n  nx-motifs {name} {_COMMANDS[name].example}"
        for name in ("zscores", "census", "collect")
    )
    parser = _Parser(
        prog="nx-motifs",
        description="Find network motifs. Each command has its own --help.",
        epilog=f"examples:{examples}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"nx-motifs {nx_motifs.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in _COMMANDS.items():
        _add_command(commands, name, command)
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


def _reason(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"cannot open {error.filename}: {error.strerror}"
    return str(error) or type(error).__name__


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


def _size(command: _Command, args: argparse.Namespace) -> int | None:
    """Return k: as given, else that of the patterns that are named, else the command's own."""
    from nx_motifs.base.checks import check_k
    from nx_motifs.core.selection import size_of

    if hasattr(args, "motif"):
        patterns.has_queries(args)  # It refuses conditions without a pattern.
    if args.k is not None:
        return check_k(args.k)
    named = patterns.named_patterns(args) if hasattr(args, "motif") else []
    sizes = sorted({size for size in map(size_of, named) if size})
    tests_only_those = hasattr(args, "only") and (args.only or patterns.has_queries(args))
    if len(sizes) > 1 and not (command.mixes_sizes or tests_only_those):
        raise ValueError(f"the patterns have {sizes} nodes; name patterns of one size in each run")
    return None if len(sizes) > 1 else sizes[0] if sizes else command.k


def _analyse(command: _Command, args: argparse.Namespace) -> None:
    args.k = _size(command, args) if command.takes_k else None
    sources = [*(getattr(args, name, None) for name in _FILES), *getattr(args, "files", ())]
    output.check_destinations(args.output, TABLES + command.beyond_tables, sources)
    with ExitStack() as stack:
        if args.scheduler:
            _join_cluster(args.scheduler, stack)
        read = inputs.read_graphs if command.takes_several else inputs.read_graph
        out = command.run(args, read(args))._replace(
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
            number = getattr(signal, name, None)  # Windows has no SIGHUP.
            if number and signal.getsignal(number) is signal.SIG_DFL:
                stack.callback(signal.signal, number, signal.signal(number, end))
        yield


def _run(arguments: list[str]) -> int:
    args = _parser().parse_args(arguments)
    args.command_line = shlex.join(["nx-motifs", *arguments])
    try:
        with warnings.catch_warnings(), _ending_tidily(), in_flags():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            args.run(args)
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    except _Terminated as ended:
        say("terminated")
        return 128 + ended.args[0]
    except (ValueError, TypeError, OSError, ImportError, OverflowError, MemoryError) as error:
        say(f"error: {_reason(error)}")
        return 2
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    write_utf8()
    with harmless_messages():
        return _run(list(sys.argv[1:] if argv is None else argv))
