"""Running the `samewise` command against a benchmark's own stack."""

import asyncio
import os
import sys

from service.hosting.stack import Stack


async def samewise(stack: Stack, *arguments: object) -> str:
    """Return what the command prints, and raise if it fails."""
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "service.cli", *map(str, arguments)),
        env=os.environ | {"SAMEWISE_URL": stack.url, "SAMEWISE_TOKEN": stack.token},
        stdout=asyncio.subprocess.PIPE,
    )
    output, _ = await process.communicate()
    if process.returncode:
        raise RuntimeError(f"samewise {arguments[0]} failed")
    return output.decode()
