"""The kinds of figure that a policy holds, each with the range that it may take."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Tonnes = Annotated[float, Field(strict=True, gt=0, le=5000)]
Metres = Annotated[float, Field(strict=True, ge=0, le=2500)]
Share = Annotated[float, Field(strict=True, ge=0, le=0.5)]
Count = Annotated[int, Field(strict=True, ge=1, le=3660)]
Text = Annotated[str, Field(max_length=500, pattern=r"^[^\x00-\x1f\x7f]*$")]
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,39}$")]
Status = Literal["published", "secondary", "unconfirmed", "project", "local"]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Size(Section):
    length_m: Metres
    width_m: Metres
    height_m: Metres
    gross_t: Tonnes


class Worded(Section):
    """A row with a text of the agency's own. `text_pt` is shown to readers of Portuguese, where it is given."""

    text: Annotated[Text, Field(min_length=1)]
    text_pt: Text = ""

    @property
    def texts(self) -> dict[str, str]:
        return {"text": self.text, "text_pt": self.text_pt}
