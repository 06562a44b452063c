"""The decorators that compile, `kernel` and `step`, and the quick compiler behind them.

It uses private parts of numba, so `pyproject.toml` allows only the tested releases.

Most of numba's time on our kernels goes into their arguments, which are named tuples of dozens of
arrays, and into making machine code of steps that only ever run inlined. So here a tuple is passed
whole, a variable that is set once stays a value, and a step is left as LLVM's IR.

Compiled code never allocates: its caller hands it every array, and it returns when it needs a
larger one. That lets numba's reference counting be switched off, which otherwise costs two to
three times in the inner loops, and it keeps every allocation where a memory budget can see it.
"""

import atexit
import pickle
from collections import Counter
from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import (
    caching,
    codegen,
    compiler,
    compiler_lock,
    compiler_machinery,
    datamodel,
    ir,
    lowering,
    serialize,
    typed_passes,
    types,
    untyped_passes,
)

from nx_motifs.kernels import interrupts
from nx_motifs.kernels.disk_cache import DiskCache
from nx_motifs.kernels.machine import keep_loops_plain

# numba holds this while it compiles or loads a kernel.
COMPILER_LOCK = compiler_lock.global_compiler_lock
# These serve what no kernel has: closures, ``with``, ``raise``, array expressions and references.
_NEEDLESS_PASSES = {
    "AnnotateTypes",
    "DeadBranchPrune",
    "FindLiterallyCalls",
    "IRLegalization",
    "InlineClosureLikes",
    "InlineInlinables",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "RewriteDynamicRaises",
    "RewriteSemanticConstants",
    "WithLifting",
}
SLICE = 4_000_000  # about how many arcs a kernel visits before it pauses
CACHES: dict[Any, DiskCache] = {}  # of each kernel that has been imported
_IS_DISABLED = bool(getattr(numba.config, "DISABLE_JIT", False))


@atexit.register
def _stop_compiling() -> None:
    """Wait for a thread that still compiles, since LLVM would crash it as the process ends."""
    interrupts.SIGNALS.is_ending = True
    with COMPILER_LOCK:
        pass


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _PlainLoops(compiler_machinery.FunctionPass):
    """Begins each function with `keep_loops_plain()`.

    Our loops run a handful of times, so unrolling them slows both the code and the compiler.
    """

    _name = "nx_motifs_plain_loops"

    def __init__(self) -> None:
        compiler_machinery.FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        block = state.func_ir.blocks[min(state.func_ir.blocks)]
        where = block.loc
        function, result = (block.scope.make_temp(where) for _ in range(2))
        block.prepend(ir.Assign(ir.Expr.call(function, (), (), where), result, where))
        block.prepend(ir.Assign(ir.Global("plain", keep_loops_plain, where), function, where))
        return True


class _RememberingTypes:
    """numba's typing context, which no longer works out the type of ``int + int`` each time."""

    def __init__(self, context: Any, known: dict[Any, Any]) -> None:
        self._context = context
        self._known = known

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords or not isinstance(function, types.Function):
            return self._context.resolve_function_type(function, arguments, keywords)
        if (key := (function, tuple(arguments))) not in self._known:
            self._known[key] = self._context.resolve_function_type(function, arguments, keywords)
        return self._known[key]


class _WholeTuple(NamedTuple):
    """Passes a named tuple as one argument, where numba would pass each word of each array."""

    model: Any

    def get_argument_type(self) -> Any:
        return self.model.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value


class _ArgumentModels(NamedTuple):
    models: Any

    def lookup(self, kind: Any) -> Any:
        model = self.models.lookup(kind)
        return _WholeTuple(model) if isinstance(kind, types.BaseNamedTuple) else model

    def packer(self, kinds: Any) -> Any:
        return datamodel.ArgPacker(self, kinds)


class _Lower(lowering.Lower):
    """Keeps out of memory what the first block sets for good, such as the arguments."""

    def init(self) -> None:
        interrupts.SIGNALS.deliver()
        super().init()
        assigned = {
            label: [statement.target.name for statement in block.find_insts(ir.Assign)]
            for label, block in self.blocks.items()
        }
        times = Counter(name for names in assigned.values() for name in names)
        self._singly_assigned_vars |= {name for name in assigned[min(assigned)] if times[name] == 1}

    def delvar(self, name: str) -> None:
        """Do nothing, since no references are counted."""


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "nx_motifs_lowering"
    lowering_class = _Lower


class _KernelLibrary(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Optimise once. numba's first round only serves the counting of references."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _StepLibrary(codegen.JITCodeLibrary):
    """Is linked into kernels, and never becomes machine code by itself."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _no_entry_point(*unused: Any) -> Any:
    """Return what numba files a step under: it must be a built-in function, and a new one."""
    return object().__sizeof__


_KNOWN_TYPES: dict[Any, Any] = {}


class _Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        interrupts.SIGNALS.deliver()
        state = self.state
        target = state.targetctx  # It is a copy, for this function alone.
        state.typingctx = _RememberingTypes(state.typingctx, _KNOWN_TYPES)
        target.get_arg_packer = _ArgumentModels(target.data_model_manager).packer
        if state.flags.no_cpython_wrapper:
            state.library = _StepLibrary(target.codegen(), state.func_id.func_qualname)
            target.get_executable = _no_entry_point
        else:
            state.library = _KernelLibrary(target.codegen(), state.func_id.func_qualname)
            state.library.enable_object_caching()
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        pipeline.add_pass_after(_PlainLoops, untyped_passes.TranslateByteCode)
        pipeline.passes = [
            (_Lowering if one is typed_passes.NativeLowering else one, description)
            for one, description in pipeline.passes
            if one.__name__ not in _NEEDLESS_PASSES
        ]
        pipeline.finalize()
        return [pipeline]


class _Cache(caching.NullCache):
    """What numba's dispatcher asks before it compiles."""

    def __init__(self, store: DiskCache) -> None:
        self._store = store

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if (code := self._store.read(str(sig))) is None:
            return None
        # numba's own cache always refreshes, which imports scipy's BLAS and takes longer than
        # a small census. Only code that calls numba's runtime needs it.
        if b"NRT_" in code:
            target_context.refresh()
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(code))

    def save_overload(self, sig: Any, cres: Any) -> None:
        self._store.write(str(sig), serialize.dumps(cres._reduce()))


_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "pipeline_class": _Compiler,
}
_INLINED: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True}


def _refusing(function: Callable[..., Any]) -> Any:
    @wraps(function)
    def refuse(*arguments: Any) -> None:
        raise OSError(
            "NUMBA_DISABLE_JIT is set, but nx-motifs cannot count without numba's compiler, since "
            "its kernels use processor instructions; unset that variable"
        )

    return refuse


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a routine that Python calls: on first use, and cached on disk where possible."""
    if _IS_DISABLED:
        return _refusing(function)
    cache = DiskCache(f"{function.__module__.partition('.kernels.')[2]}.{function.__name__}")
    dispatcher: Any = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = _Cache(cache)
    dispatcher._compiler.compile = interrupts.compiling()(dispatcher._compiler.compile)
    load_or_compile = dispatcher.compile

    def compile_safely(sig: Any) -> Any:
        with COMPILER_LOCK, interrupts.SIGNALS.held():
            return load_or_compile(sig)

    dispatcher.compile = compile_safely
    CACHES[dispatcher] = cache
    return dispatcher


def step(function: Callable[..., Any]) -> Any:
    """Compile a routine that only kernels call, and that is inlined into them."""
    if _IS_DISABLED:
        return _refusing(function)
    dispatcher: Any = numba.njit(**_OPTIONS, **_INLINED)(function)
    template_for = dispatcher.get_call_template
    # numba would compile a step again for each constant that it is called with.
    dispatcher.get_call_template = lambda arguments, keywords: template_for(
        tuple(map(types.unliteral, arguments)), keywords
    )
    return dispatcher


def record(*names: str, kind: type = np.int64) -> np.dtype[Any]:
    """Return the type of a row of named numbers. Its constant size makes indexing a shift."""
    return np.dtype([(name, kind) for name in names], align=True)
