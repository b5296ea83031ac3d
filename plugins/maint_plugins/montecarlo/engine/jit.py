"""How the engine's functions are compiled.

numba optimises every function, and makes machine code of it, together with all that it calls. For fifty small
functions in ten layers that takes minutes. Here they are only translated, and optimised once, inside the entry
point. They cannot be called from Python.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])
# Without reference counts, handing arrays on costs nothing.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """For what every event does."""
    return _part(function, forceinline=True)


def called(function: Function) -> Function:
    """For what only some plants need: kept apart, it leaves the loop small."""
    return _part(function, forceinline=False)


def _part(function: Function, **options: bool) -> Function:
    return cast(
        Function, numba.njit(function, pipeline_class=_Translator, no_cpython_wrapper=True, **options, **OPTIONS)
    )


class _Unoptimised(JITCodeLibrary):
    def add_ir_module(self, module: Any) -> None:
        for function in (function for function in module.functions if not function.is_declaration):
            # The loops are short: unrolling them would double the time to compile, and gain nothing.
            function.attributes.add("optsize")
            if "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Translator(Compiler):
    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx
        self.state.flags.no_compile = True
        self.state.library = _Unoptimised(context.codegen(), function.__qualname__)
        result = super().compile_extra(function)
        # numba finds a compiled function by its entry point, which must be a built-in object of its own.
        stand_in = list[None]().clear
        context.insert_user_function(stand_in, result.fndesc, [result.library])
        return result._replace(entry_point=stand_in)
