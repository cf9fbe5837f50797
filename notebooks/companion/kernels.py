"""Addresses for kernels that start side by side."""

import os
import secrets
import tempfile

LONGEST_SOCKET_PATH = 103  # bytes, on macOS; Linux allows 107


def private_address() -> dict[str, str]:
    """Settings that give one ``KernelManager`` socket files of its own, where there are such.

    Over TCP, Jupyter picks free ports and lets go of them until the kernel has started. A
    second kernel may take one meanwhile, and the first then dies of "Address already in use".
    """
    stem = os.path.join(tempfile.gettempdir(), f"wkb-{secrets.token_hex(6)}")
    last_socket = os.fsencode(f"{stem}-5")
    if os.name != "posix" or len(last_socket) > LONGEST_SOCKET_PATH:
        return {}
    return {"transport": "ipc", "ip": stem}
