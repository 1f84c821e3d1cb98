"""Names Mesa's code for memory that is shared by opaque fds. These drivers offer GL no semaphores."""
from __future__ import annotations

from typing import NamedTuple


class Scope(NamedTuple):
    """Both lists are names of functions, between spaces."""
    whole: str = ""
    # Of these, only what a name that matches `words` governs: a statement, the body of an `if`, or a `case`.
    mixed: str = ""
    words: str = ""


_TILING = r"GL_\w*TILING\w*_EXT"

SHARING_CODE = {
    "mesa/main/externalobjects.c": Scope(
        """memoryobj_alloc import_memoryobj_fd _mesa_delete_memory_object _mesa_DeleteMemoryObjectsEXT
        _mesa_IsMemoryObjectEXT _mesa_CreateMemoryObjectsEXT _mesa_MemoryObjectParameterivEXT
        _mesa_GetMemoryObjectParameterivEXT _mesa_ImportMemoryFdEXT lookup_memory_object_err
        texstorage_memory texstorage_memory_ms texturestorage_memory texturestorage_memory_ms
        _mesa_TexStorageMem1DEXT _mesa_TexStorageMem2DEXT _mesa_TexStorageMem3DEXT
        _mesa_TexStorageMem2DMultisampleEXT _mesa_TexStorageMem3DMultisampleEXT
        _mesa_TextureStorageMem1DEXT _mesa_TextureStorageMem2DEXT _mesa_TextureStorageMem3DEXT
        _mesa_TextureStorageMem2DMultisampleEXT _mesa_TextureStorageMem3DMultisampleEXT"""),
    "mesa/main/bufferobj.c": Scope(
        """bufferobj_data_mem _mesa_BufferStorageMemEXT _mesa_BufferStorageMemEXT_no_error
        _mesa_NamedBufferStorageMemEXT _mesa_NamedBufferStorageMemEXT_no_error""",
        "bufferobj_data buffer_storage inlined_buffer_storage", "mem|memObj|offset"),
    "mesa/main/formatquery.c": Scope(
        "", "_mesa_query_internal_format_default _mesa_GetInternalformativ", _TILING),
    "mesa/main/get.c": Scope(
        "_mesa_GetUnsignedBytevEXT _mesa_GetUnsignedBytei_vEXT",
        "find_custom_value find_value_indexed", r"GL_\w*_UUIDS?_EXT"),
    "mesa/main/shared.c": Scope("delete_memory_object_cb", "free_shared_state", "MemoryObjects"),
    "mesa/main/teximage.c": Scope("_mesa_texture_storage_ms_memory", "texture_image_multisample", "memObj"),
    "mesa/main/texparam.c": Scope(
        "is_valid_texture_tiling",
        "set_tex_parameteri set_tex_parameterf get_tex_parameterfv get_tex_parameteriv", _TILING),
    "mesa/main/texstorage.c": Scope("_mesa_texture_storage_memory", "texture_storage", "memObj"),
    "mesa/main/version.c": Scope("_mesa_get_driver_uuid _mesa_get_device_uuid"),
    "mesa/state_tracker/st_cb_texture.c": Scope(
        "st_texture_create_from_memory st_SetTextureStorageForMemoryObject", "st_texture_storage", "memObj"),
    "util/os_memory_fd.c": Scope("get_driver_id_sha1_hash os_import_memory_fd os_malloc_aligned_fd os_free_fd"),
    "gallium/drivers/llvmpipe/lp_screen.c": Scope("llvmpipe_get_driver_uuid llvmpipe_get_device_uuid"),
    "gallium/drivers/llvmpipe/lp_texture.c": Scope(
        """llvmpipe_memobj_create_from_handle llvmpipe_memobj_destroy llvmpipe_resource_from_memobj
        llvmpipe_allocate_memory_fd llvmpipe_import_memory_fd llvmpipe_free_memory_fd""",
        "llvmpipe_resource_destroy", "imported_memory"),
    "gallium/frontends/lavapipe/lvp_device.c": Scope(
        "assert_memhandle_type lvp_GetMemoryFdKHR lvp_GetMemoryFdPropertiesKHR",
        "lvp_AllocateMemory lvp_FreeMemory", r"(im|ex)port_info|backed_fd|\w*_OPAQUE_FD"),
    "gallium/frontends/lavapipe/lvp_formats.c": Scope(
        "lvp_GetPhysicalDeviceExternalBufferProperties",
        "lvp_GetPhysicalDeviceImageFormatProperties2", "external_(info|props)"),
    "gallium/drivers/zink/zink_resource.c": Scope(
        "zink_memobj_create_from_handle zink_memobj_destroy zink_resource_from_memobj",
        "get_export_flags allocate_bo create_buffer create_image resource_object_create",
        "whandle|needs_export|external|shared"),
    "gallium/drivers/zink/zink_screen.c": Scope("zink_get_driver_uuid zink_get_device_uuid")}
