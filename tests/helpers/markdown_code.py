"""The code in a Markdown page, as a CommonMark parser finds it."""

from markdown_it import MarkdownIt


def code_in(text):
    """The blocks, indented or fenced, and the inline spans."""
    tokens = MarkdownIt().enable("table").parse(text)
    blocks = [token.content.strip() for token in tokens if token.type in ("code_block", "fence")]
    inline = [child for token in tokens for child in token.children or []]
    return blocks, [token.content for token in inline if token.type == "code_inline"]
