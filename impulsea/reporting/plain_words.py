"""Warnings for a reader who did not make the run: what is in doubt, without flags or remedies."""

import re

from impulsea.reporting.page import sentence
from respon.diagnostics import SMALL_WAVES

_NUMBER = r"(\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
_SHARE = r"([\d.]+)%"
# The first that is found in a message stands for all of it.
_RETOLD = {
    rf"is above the trusted band for .*periods under {_NUMBER} s": (
        "Some curves go on to shorter waves than the calculation can resolve. Those parts are "
        "dotted or on a grey ground, and are left out of the tables of peaks."
    ),
    r"no frequency can be trusted for (.*?):": (
        r"The calculation is too coarse or too short to give the \1 at any frequency. Do not use "
        "them, or the motions that come from them."
    ),
    rf"the run differs from a check in the frequency domain by up to {_SHARE} of the peak, in "
    r"(.*?)\.": r"Two independent methods of solution differ by up to \1 % in \2.",
    rf"the kernel's tail has not decayed in (.*?): it is still {_SHARE}": (
        r"The water had not settled by the end of the calculation in \1, where \2 % of its "
        "response was left. Slow motions and sharp resonances are less certain for that."
    ),
    rf"the critical frequency, {_NUMBER} rad/s, is too fast": (
        r"At this low speed, results are less certain near an encounter frequency of \1 rad/s."
    ),
    rf"too short to fit its tail at the critical frequency, {_NUMBER} rad/s": (
        r"The calculation was too short for slow motions. Results are poor at encounter "
        r"frequencies below about twice \1 rad/s."
    ),
    r"the frequencies are too far apart to follow (.*?)\.": (
        r"The frequencies that were solved are too far apart to follow \1 closely, so the values "
        "between them are uncertain."
    ),
    rf"the damping is negative in (.*?) between {_NUMBER} and {_NUMBER} rad/s": (
        r"The calculated damping in \1 is negative between \2 and \3 rad/s, which is a numerical "
        "error. Do not rely on those motions there."
    ),
    rf"the Haskind and diffraction forces disagree in (.*?) by up to {_SHARE}": (
        r"Two ways of finding the wave forces differ by up to \2 % in \1, which is a measure of "
        "their error."
    ),
    rf"the drift force by pressure differs from that by momentum by up to {_SHARE}": (
        r"Two ways of finding the mean drift force differ by up to \1 %. Use the one by momentum, "
        "which is the more accurate."
    ),
    r"^(.*?) is held still: IDIF": r"\1 is held still, because its wave force was not calculated.",
    r"the body is statically unstable in (.*?);": (
        r"With this loading the body is unstable in \1, so its motions mean nothing."
    ),
    r"some waves keep pace with the body.*motions in (.*?)(?:;| that are)": (
        r"Some following waves travel at the body's own speed. The theory overstates \1 in those "
        "waves, where the curves are dotted, and so also in the statistics of following seas."
    ),
    r"the hull has (.*?)\. At speed the transient Green function is unreliable": (
        r"The hull has \1, which this method of solution handles poorly at speed. The motions can "
        "be wrong by half or more."
    ),
    SMALL_WAVES: (
        "The responses in regular waves are for very small waves, in which the nonlinear damping "
        "does nothing, so they overstate a resonance. The statistics include that damping."
    ),
    r"(.*?) is free but (.*?) is held, so the body turns": (
        r"\1 is free but \2 is held, as if the body turned on a hinge. Unless it is really held "
        r"so, its \1 can be wrong by several times."
    ),
    r"the response in (.*?) has too sharp a peak": (
        r"The resonance in \1 has almost no damping, so its statistics are uncertain."
    ),
    r"too little memory to check the run": (
        "The solution was not checked by a second method, so it may be less accurate in short "
        "waves than this report says."
    ),
    r"the run is unfinished": "The calculation was not finished. Do not design with these results.",
    r"the BPF does not exist": (
        "No loading was given, so there are no motions, and the weight is taken to act at z = 0."
    ),
    rf"U is {_NUMBER} of sqrt\(g HBOT\)|speed is {_NUMBER} of sqrt\(g depth\)": (
        r"The speed is \1\2 of that of the longest waves in this depth. So near that speed, linear "
        "theory is unreliable."
    ),
}
# In any other message, these stand for a deck's flags and the arguments of the API.
_GLOSSARY = {
    "MAXTR|solve's duration": "the length of the calculation",
    r"MINTD to MAXTD|wave_span\[0\] to wave_span\[1\]": "in time",
    "DELT|time_step|DLTSIM": "the time step",
    "MAXFRQ": "the highest frequency",
    "CELL_SIZE|cell_size": "the size of the surface's cells",
    "HBOT": "the depth",
    r"CG\(3\)": "the height of the centre of gravity",
    "BPF": "loading",
    "XGF": "mesh up to the deck",
    "IWF": "wave record",
    "PCF|RCF": "input",
    "P2R file": "solution",
    "COURSE_KEEPING = off|course_keeping=.off.": "no course keeping",
    "RAOs": "responses in regular waves",
    "kernel's record": "length of the calculation",
    "distrust": "do not rely on",
}
# A sentence that tells whoever made the run what to do about it.
_VERBS = (
    "set|use|give|add|raise|lower|lengthen|shorten|refine|widen|solve|run|make|ask|hold|free|"
    "prefer|mesh|see|leave|name|call|check|allow|a decay test"
)
_ADVICE = re.compile(
    rf"(?:(?<=\.) (?:To [^,.]*, )?|; (?:or )?)(?:{_VERBS})\b(?:[^.]|\.(?=\S))*", re.IGNORECASE
)
# An operability study starts a doubt so, unless it holds at all of its speeds.
_AT_SPEEDS = re.compile(r"(at [\d., ]+ \w+/s), ")
_ORIGIN = re.compile(r"^(?:from potent: )?(?:\S*[/\\.]\S*(?:, line \d+)?: |loading: )?")


def plain_warning(message: str) -> str:
    if found := _AT_SPEEDS.match(message):
        told = plain_warning(message[found.end() :])
        return sentence(f"{found[1]}: {told[:1].lower()}{told[1:]}")
    text = _ORIGIN.sub("", message)
    for pattern, retold in _RETOLD.items():
        if found := re.search(pattern, text):
            return sentence(found.expand(retold))
    text = re.sub(r"\.{2,}", ".", _ADVICE.sub("", text))
    for jargon, words in _GLOSSARY.items():
        # A word within a path or a quotation is the user's own.
        text = re.sub(rf"(?<![\w/\\.'\"-])(?:{jargon})(?![\w/\\\"-]|\.\w)", words, text)
    return sentence(re.sub(r"(?<=\d)%", " %", text))
