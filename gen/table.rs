//! Tables for the terminal and for Markdown.

/// A table in aligned columns, which is also valid Markdown. Columns of numbers align right.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut table = comfy_table::Table::new();
    table.load_preset(comfy_table::presets::ASCII_MARKDOWN).set_header(header);
    let mut numeric = vec![true; header.len()];
    for row in rows {
        for (numeric, cell) in numeric.iter_mut().zip(&row) {
            let digits = cell.trim_start_matches(['-', '+']);
            *numeric &= digits.is_empty() || digits.starts_with(|c: char| c.is_ascii_digit());
        }
        table.add_row(
            row.iter().map(|cell| cell.replace(char::is_control, " ").replace('|', "\\|")),
        );
    }
    for (column, _) in table.column_iter_mut().zip(numeric).filter(|(_, numeric)| *numeric) {
        column.set_cell_alignment(comfy_table::CellAlignment::Right);
    }
    table.to_string()
}
