"""Shows a page in a Jupyter notebook."""

import html


def frame(page: str, title: str, height: int) -> str:
    """The page in a sandboxed frame, so that its styles and scripts stay apart from the notebook's and each other's."""
    style = f"width: 100%; height: {height}px; border: 0; resize: vertical"
    return f'<iframe title="{title}" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'
