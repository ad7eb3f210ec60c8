"""A colleague with a spreadsheet."""

import warnings

import openpyxl


def returned(ws, path, edits=None, added=(), deleted=(), key="subject_label", hidden_column=True):
    """Export a workbook, then set the cells of `edits[row's key]`, add rows, and delete some."""
    with warnings.catch_warnings(action="ignore"):
        workbook = openpyxl.load_workbook(ws.export(path, rejections="omit")[0])
    sheet = workbook["mappings"]
    columns = [cell.value for cell in sheet[1]]

    def fill(number, cells):
        for column, text in cells.items():
            if column not in columns:
                columns.append(column)
                sheet.cell(1, len(columns), column)
            cell = sheet.cell(number, columns.index(column) + 1)
            cell.value = text(cell.value or "") if callable(text) else text

    for number in range(sheet.max_row, 1, -1):
        name = number - 2 if key is None else sheet.cell(number, columns.index(key) + 1).value
        fill(number, (edits or {}).get(name, {}))
        if name in deleted:
            sheet.delete_rows(number)
    for cells in added:
        fill(sheet.max_row + 1, cells)
    if not hidden_column:
        sheet.delete_cols(columns.index("as_sent") + 1)
    workbook.save(path)
    return path
