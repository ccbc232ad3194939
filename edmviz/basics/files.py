"""Writing files without losing what is there."""

from pathlib import Path

from .errors import DataError


def write_new(path: Path, content: bytes, *, overwrite: bool = False) -> Path:
    """Write a file, refusing to replace one unless told to."""
    try:
        with path.open("wb" if overwrite else "xb") as file:
            file.write(content)
    except FileExistsError:
        raise DataError(f"{path} already exists. Choose another name, or pass overwrite=True.") from None
    except OSError as error:
        raise DataError(f"Cannot write {path}: {error.strerror}. Choose a folder you can write to.") from None
    return path
