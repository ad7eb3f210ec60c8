"""What Start asks for each job. To offer another, write its `Form` and add it here."""

from widgets.forms.form import Form
from widgets.forms.linking import LinkingForm
from widgets.forms.mapping_set import MappingSetForm
from widgets.forms.sheet import SheetForm
from widgets.forms.translation import TranslationForm

__all__ = ["FORMS", "Form"]

FORMS: dict[str, type[Form]] = {
    "match": LinkingForm,
    "set": MappingSetForm,
    "sheet": SheetForm,
    "translate": TranslationForm,
}
