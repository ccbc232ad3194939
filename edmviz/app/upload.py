"""A file chooser that checks the size in the browser. ipywidgets' own sends any file, and a large one cuts the connection."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

MOST_BYTES = 8_000_000  # Jupyter's server drops a message over 10 MiB.


class Upload(anywidget.AnyWidget):
    """Calls `listener(name, content)`; the content is None if the file is too large to send."""

    limit = traitlets.Int(MOST_BYTES).tag(sync=True)
    _esm = """
    function render({ model, el }) {
      const label = el.appendChild(Object.assign(document.createElement("label"), { textContent: "Your file " }));
      label.style.color = "var(--jp-ui-font-color1)";
      const input = label.appendChild(Object.assign(document.createElement("input"), { type: "file" }));
      input.onclick = () => (input.value = "");  // So that a corrected file of the same name is read again.
      input.onchange = async () => {
        const [file] = input.files;
        if (file) model.send({ name: file.name }, undefined, file.size > model.get("limit") ? [] : [await file.arrayBuffer()]);
      };
    }
    export default { render };
    """

    def __init__(self, listener: Callable[[str, bytes | None], None]) -> None:
        super().__init__()
        self._listener = listener
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        self._listener(str(message["name"]), bytes(buffers[0]) if buffers else None)
