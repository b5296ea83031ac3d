"""Handing the World on as one pointer.

numba passes a tuple of arrays as over a hundred separate words, and compiling that takes minutes.
"""

from typing import Any

from numba import types
from numba.core import cgutils, imputils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference{target.instance_class.__name__}")


@register_model(_Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Any) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: Any, name: str) -> Any:
        return reference.target.types[reference.target.fields.index(name)]


@lower_getattr_generic(_Reference)
def _load_field(context: Any, builder: Any, reference: Any, pointer: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    place = cgutils.gep_inbounds(builder, pointer, 0, index)
    array = _load_unchanging(builder, place, pointer.type.pointee.elements[index])
    return imputils.impl_ret_untracked(context, builder, reference.target.types[index], array)


def _load_unchanging(builder: Any, place: Any, kind: Any) -> Any:
    """Word by word, each marked as constant: otherwise every store makes the loop read all addresses again."""
    if not hasattr(kind, "elements"):
        word = builder.load(place)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    whole = kind(None)
    for index, inner in enumerate(kind.elements):
        part = _load_unchanging(builder, cgutils.gep_inbounds(builder, place, 0, index), inner)
        whole = builder.insert_value(whole, part, index)
    return whole


@intrinsic
def by_reference(_: Any, named_tuple: Any) -> Any:
    """Has the fields of the tuple. Only functions that are `called` by the one that asks for it may read them."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(named_tuple)(named_tuple), generate
