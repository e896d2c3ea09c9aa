"""Finding the files that make up one WAMIT run."""

from dataclasses import dataclass
from pathlib import Path

from impulsea_common.console import log
from impulsea_common.decks.records import FileName, RecordReader
from impulsea_common.decks.text import search_file
from impulsea_common.errors import Place

_SUFFIXES = (".pot", ".frc", ".gdf", ".cfg")
_LIST, _COMMON = "fnames.wam", "config.wam"


def beside(path: Path, name: str) -> Path | None:
    return search_file(path.parent, name, Place(path))


def _with_suffix(folder: Path, suffix: str) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix.lower() == suffix)


def _listed(path: Path) -> dict[str, FileName]:
    """What fnames.wam names. WAMIT tells the files apart by their suffixes."""
    names: dict[str, FileName] = {}
    for line, place in RecordReader(path).remaining_lines():
        name = FileName(line, place)
        suffixes = (Path(text).suffix.lower() for text in reversed(name.candidates))
        if suffix := next((each for each in suffixes if each in _SUFFIXES), None):
            names.setdefault(suffix, name)
    return names


@dataclass(frozen=True)
class WamitSet:
    """By their suffixes: the files that the command names, and those that fnames.wam does."""

    pot: Path
    given: dict[str, Path]
    listed: dict[str, FileName]

    def _named(self, suffix: str) -> Path | None:
        if suffix in self.given:
            return self.given[suffix]
        if suffix in self.listed:
            return self.listed[suffix].find(f"{suffix} file")
        return beside(self.pot, self.pot.stem + suffix)

    def companion(self, suffix: str) -> Path:
        if found := self._named(suffix):
            return found
        others = _with_suffix(self.pot.parent, suffix)
        if len(others) != 1:
            raise Place(self.pot).error(
                f"no {self.pot.stem}{suffix} lies beside it; name the {suffix} file too"
            )
        log.info(f"{self.pot}: taking {others[0].name}, the only {suffix} file beside it.")
        return others[0]

    def configuration_files(self) -> list[Path]:
        """The one that has the last word comes last."""
        common, own = self.given.get(_COMMON) or beside(self.pot, _COMMON), self._named(".cfg")
        if own and self.listed and ".cfg" not in self.given | self.listed:
            log.warning(f"{own} is read, although {_LIST} does not name it for WAMIT.")
        if not own and (others := _with_suffix(self.pot.parent, ".cfg")):
            log.warning(
                f"{self.pot}: {', '.join(path.name for path in others)} beside it is not read. If "
                "it belongs to this run, name it too, since IPERIN there says what PER means."
            )
        elif not (own or common):
            log.warning(
                f"{self.pot}: no .cfg lies beside it, so PER is read as periods (IPERIN = 1)."
            )
        return [path for path in (common, own) if path]


def find_set(paths: list[Path]) -> WamitSet:
    """An fnames.wam that the command does not name counts only if it is for the same POT."""
    given: dict[str, Path] = {}
    for path in paths:
        kind = path.name.lower() if path.suffix.lower() == ".wam" else path.suffix.lower()
        if kind not in (*_SUFFIXES, _LIST, _COMMON) or not path.is_file():
            raise Place(path).error(
                f"expected a WAMIT .pot, .frc, .gdf or .cfg file, {_LIST} or {_COMMON}, that exists"
            )
        if not given.setdefault(kind, path).samefile(path):
            raise Place(path).error(f"{given[kind].name} is named too; give one {kind} file")
    if _LIST in given:
        listed = _listed(given[_LIST])
        if ".pot" in given | listed:
            return WamitSet(given.get(".pot") or listed[".pot"].find(".pot file"), given, listed)
    if ".pot" not in given:
        raise Place(paths[0]).error("name the .pot file too")
    pot = given[".pot"]
    listed = _listed(found) if (found := beside(pot, _LIST)) and found.stat().st_size else {}
    if ".pot" in listed and not ((its := listed[".pot"].search()) and its.samefile(pot)):
        listed = {}
    return WamitSet(pot, given, listed)
