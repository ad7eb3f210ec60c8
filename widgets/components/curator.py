"""Who is working: always on show, and asked for until this machine's user has said."""

from curation.model.errors import UsageError
from curation.present.markup import Html
from curation.workspace import Workspace
from curation.workspace.storage.user import remember_curator
from widgets.framework.elements import button, join, row, tag
from widgets.framework.view import View, action


class CuratorBox:
    def __init__(self, view: View, workspace: Workspace) -> None:
        self._view, self._ws, self._changing = view, workspace, False
        view.fields["curator"] = ""
        workspace.assume_nobody()

    def label(self) -> Html:
        name = self._ws.curator
        text = join("Working as ", tag("bdi", name)) if name else "Working unnamed"
        return button(text, self.change_curator, look="quiet", title="Change who is working")

    def question(self) -> Html | None:
        column = self._ws.curator and self._ws.missing_credit
        if self._ws.curator and not self._changing and not column:
            return None
        asked = "Who is working? Your name or ORCID"
        if column:
            asked = "This set credits people by their ORCID. So that it can name you, give yours"
        field = self._view.text_field("curator", asked, submit=(self.sign_in,))
        offer = column and button(
            f"Add the column {column} instead", self.add_column, column, title="Every line changes"
        )
        return tag(".notice", row(field, button("That is me", self.sign_in, look="primary"), offer))

    @action
    def add_column(self, column: str) -> None:
        self._ws.columns = [*self._ws.columns, column]

    @action
    def change_curator(self) -> None:
        self._changing, self._view.fields["curator"] = not self._changing, self._ws.curator

    @action
    def sign_in(self) -> None:
        name = self._view.fields["curator"].strip()
        if not name:
            raise UsageError("Type your name or ORCID. It is recorded with each of your decisions.")
        remember_curator(name)
        self._ws.curator, self._changing = name, False
