"""The scanning-mirror family."""

from collections.abc import Sequence

from objectives import mirror as objectives
from reports.blocks import Block, Section
from studies.document import Document
from studies.family import Family, Judged
from studies.mirror.design import MirrorDesign
from studies.mirror.study import MirrorStudy
from synth.mirror.scan import Performance


class MirrorFamily(Family[MirrorDesign, MirrorStudy]):
    file_keys = (("feed", "pattern"),)
    headline = (
        objectives.FOCAL_LENGTH,
        objectives.GAIN,
        objectives.SCAN_LOSS,
        objectives.HALF_SCAN,
        objectives.FEED_CLEARANCE,
    )

    def design(self, document: Document) -> MirrorDesign:
        return MirrorDesign(document)

    def study(self, document: Document) -> MirrorStudy:
        return MirrorStudy(document)

    def picture(self, leader: Judged[MirrorDesign]) -> Sequence[Block]:
        from reports.mirror.picture import picture

        return [picture(leader.design.performance)]

    def sections(self, leaders: Sequence[Judged[MirrorDesign]], study: MirrorStudy | None) -> list[Section]:
        from reports.mirror.sections import sections

        first = leaders[0].design
        return sections(_named(leaders), first.in_other_profiles())

    def overlay(self, designs: Sequence[Judged[MirrorDesign]]) -> list[Section]:
        from reports.mirror.sections import overlay

        return overlay(_named(designs))


def _named(designs: Sequence[Judged[MirrorDesign]]) -> list[tuple[str, Performance]]:
    return [(f"{each.label} {each.design.mirror.profile}", each.design.performance) for each in designs]


FAMILY = MirrorFamily()
