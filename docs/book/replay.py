"""The HTML of a recorded widget. It is a still picture until replay.js connects its controls."""

from html import escape

from .frames import SWITCH, Control, Recording, key


def slider(control: Control) -> str:
    shown = escape(control["values"][control["start"]])
    return (
        f'<label class="replay-slider"><span>{escape(control["label"])}</span>'
        f'<input type="range" min="0" max="{len(control["values"]) - 1}" value="{control["start"]}"'
        f' autocomplete="off" aria-label="{escape(control["label"])}" aria-valuetext="{shown}"'
        f' data-values="{escape(" ".join(control["values"]))}"><output>{shown}</output></label>'
    )


def choice(control: Control) -> str:
    label = escape(control["label"])
    if control["values"] == SWITCH:
        ticked = " checked" * control["start"]
        return f'<label><input type="checkbox" autocomplete="off"{ticked}>{label}</label>'
    options = "".join(
        f'<option value="{k}"{" selected" * (k == control["start"])}>{escape(value)}</option>'
        for k, value in enumerate(control["values"])
    )
    return (
        f"<label><span>{label}</span>"
        f'<select autocomplete="off" aria-label="{label}">{options}</select></label>'
    )


def html(recording: Recording, alt: str, root: str) -> str:
    """`alt` says what the pictures show, and `root` leads from the page to the top of the site."""
    *others, eps = recording["controls"]
    start = key(tuple(control["start"] for control in recording["controls"]))
    width, height = recording["size"]
    still = f'src="{root}{recording["frames"][start]["picture"]}" width="{width}" height="{height}"'
    # Every frame's text is in the page, in one stack, which is as tall as the tallest of them.
    texts = "".join(
        f'<div data-key="{name}" data-picture="{frame["picture"] and root + frame["picture"]}"'
        f"{' class=shown' * (name == start)}>{frame['text']}</div>".replace("\n", " ")
        for name, frame in recording["frames"].items()
    )
    return f"""<div class="replay no-search" style="--shape: {width / height:.4f}">
<div class="replay-controls pst-js-only">{"".join(map(choice, others))}{slider(eps)}</div>
<div class="replay-frame">
<div class="replay-picture"><img {still} alt="{escape(alt)}"><img {still} alt=""></div>
<div class="replay-text" aria-live="polite">{texts}</div>
</div>
<p class="replay-note">
<noscript>Without JavaScript this is a still picture.</noscript>
<span class="pst-js-only">These controls replay recorded pictures.</span>
<span class="replay-narrow">On this screen, the right half is below the left.</span>
For any <i>Q</i> and ε, <a href="{root}docs/site/download.html">download the course</a>.
</p>
</div>"""
