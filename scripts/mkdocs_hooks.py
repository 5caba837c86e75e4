"""Bring the README, the licence and the examples into the site, though they lie outside `docs/`.

The pages link to them by their paths in the repository, so that they also read well without the site.
"""

from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[1]
LINKS = {
    "](docs/": "](",
    "](LICENSE)": "](LICENSE.txt)",
    "](../README.md": "](index.md",
    "](../examples/": "](examples/",
}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the README as the first page, and the licence and the examples as downloads."""
    sources = {"index.md": ROOT / "README.md", "LICENSE.txt": ROOT / "LICENSE"}
    sources |= {f"examples/{path.name}": path for path in (ROOT / "examples").iterdir() if path.is_file()}
    for name, source in sources.items():
        files.append(File.generated(config, name, abs_src_path=str(source)))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """Point links at their targets' places in the site, and rank the API below the guides in a search."""
    if page.file.src_uri.startswith("api/"):
        page.meta["search"] = {"boost": 0.05}
    for in_repository, in_site in LINKS.items():
        markdown = markdown.replace(in_repository, in_site)
    return markdown
