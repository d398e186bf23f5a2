"""How our sheets look. A style is a set of XlsxWriter format properties."""

from typing import Any

Style = dict[str, Any]

INK, MUTED, RULE, BAND = "#1F2933", "#66707A", "#D5DAE0", "#24415E"

#: Light enough for dark labels. Neighbours differ in lightness as well as hue, for colour-blind readers.
#: The first eight are Paul Tol's "light" scheme.
JOB_COLOURS = (
    "#77AADD", "#EEDD88", "#EE8866", "#99DDFF", "#AAAA00", "#FFAABB", "#44BB99", "#BBCC33",
    "#B39DDB", "#FFD8A8", "#5FA8B8", "#F5C2E7", "#D4A24C", "#C5E8D0", "#D98CA6", "#CFD8F5",
    "#8FB573", "#F2C14E", "#9AA5C4", "#E0CDB8",
)  # fmt: skip
SETUP_COLOUR, CRITICAL_COLOUR, CLOSED_COLOUR = "#6B7580", "#A61B1B", "#E1E4E8"

PLAIN: Style = {"font_color": INK, "valign": "vcenter"}
TITLE = PLAIN | {"bold": True, "font_size": 16, "font_color": BAND}
SECTION = PLAIN | {"bold": True, "font_size": 12, "font_color": BAND}
LABEL = PLAIN | {"font_color": MUTED}
ROW_LABEL = LABEL | {"align": "right"}
TOP_LABEL = LABEL | {"valign": "top"}
PROSE = PLAIN | {"text_wrap": True, "valign": "top", "align": "left"}
NOTE = PROSE | {"font_color": MUTED}
WARNING = PROSE | {"font_color": "#9A4A00"}
DOUBT = PROSE | {"bold": True, "font_color": "#6B3300", "bg_color": "#FFD98A"}
STRONG = PLAIN | {"bold": True, "align": "left"}
ANSWER = STRONG | {"font_size": 14}

HEADER = PLAIN | {
    "bold": True,
    "font_color": "#FFFFFF",
    "bg_color": BAND,
    "align": "right",
    "text_wrap": True,
}
NAME_HEADER = HEADER | {"align": "left"}
TEXT_HEADER = NAME_HEADER | {"indent": 1}
CENTRED_HEADER = HEADER | {"align": "center"}
GROUP_HEADER = HEADER | {"align": "center", "left": 1, "left_color": "#FFFFFF"}
BODY = PLAIN | {"bottom": 1, "bottom_color": RULE, "align": "right"}
NAME = BODY | {"align": "left"}
CENTRED = BODY | {"align": "center"}
STRESS: Style = {"bold": True, "bg_color": "#E3F1E7"}
GROUP_START = BODY | {"left": 1, "left_color": RULE}
MEAN = BODY | {"num_format": "0.00"}
PERCENT = BODY | {"num_format": "0%"}

DATE: Style = {"num_format": "ddd d mmm yyyy"}
DATE_AND_TIME: Style = {"num_format": "d mmm yyyy hh:mm"}
CLOCK = BODY | {"num_format": "ddd d mmm hh:mm"}
CLOCK_SECONDS = BODY | {"num_format": "ddd d mmm hh:mm:ss"}

_BOXED = PLAIN | {"border": 1, "border_color": RULE}
_TEXT = {"num_format": "@", "align": "left"}
INPUT = _BOXED | {"bg_color": "#FFF9E5"}
INPUT_NAME = INPUT | _TEXT
#: Not formatted as text, in which Excel would show a formula instead of working it out.
LINKED = _BOXED | {"bg_color": "#F1F3F5"}
DECISION = _BOXED | {"bg_color": "#DDEEFF"}
DECISION_NUMBER = DECISION | {"align": "center"}
OBJECTIVE = PLAIN | {"bold": True, "align": "center", "border": 1, "border_color": BAND}
SUM = LABEL | {"align": "center"}
DECISION_NAME = DECISION | _TEXT | {"bold": True}

WORKING = PLAIN | {"font_color": MUTED, "font_size": 9}
WORKING_HEADER = WORKING | {"bold": True, "bottom": 1, "bottom_color": RULE, "align": "right"}
WORKING_TITLE = WORKING | {"bold": True}

# For conditional formats
GOOD: Style = {"font_color": "#1B6E3C"}
CAUTION: Style = {"font_color": "#9A4A00"}
BAD: Style = {"font_color": "#A61B1B", "bg_color": "#FDE3E3"}
ALARM: Style = {"font_color": "#A61B1B"}
CRITICAL: Style = {"bg_color": "#FFE9C7"}
MOVED: Style = {"font_color": "#9A4A00", "italic": True}
ZEROS: Style = {"font_color": "#9FB3C8"}
FADED: Style = {"font_color": "#C0C6CC"}
