//! How the columns were read, and the list from which one gets another meaning.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::parts::{box_width, draw_lines, draw_list, draw_table, frame, open_box, room_in, typing, wrapped};
use super::table::{Column, Table};
use crate::formats::CARRY;
use crate::tui::app::App;
use crate::tui::dialog::Columns;
use crate::tui::layout::{inside, under_heading};
use crate::tui::text::left;

/// What follows this in a message is how to do by hand what this screen does.
const BY_HAND: [&str; 3] = [". If ", "; if it", ". To "];

fn without_advice(message: &str) -> &str {
    let advice = BY_HAND.iter().filter_map(|words| message.find(words)).min();
    advice.filter(|_| message.contains("--column")).map_or(message, |at| &message[..at])
}

pub(super) fn draw(app: &App, columns: &Columns, buffer: &mut Buffer) {
    let (theme, all) = (app.theme, &columns.readings);
    let body = Rect { y: app.screen.y + 1, height: app.screen.height.saturating_sub(2), ..app.screen }
        .intersection(app.screen);
    let width = usize::from(body.width.saturating_sub(4));
    let faults =
        columns.fault.iter().flat_map(|fault| fault.lines()).map(|line| (line, theme.bad().not_bold()));
    let messages = faults.chain(columns.warnings.iter().map(|own| (&**own, theme.doubtful())));
    let mut words: Vec<Line> =
        messages.take(20).flat_map(|(text, style)| wrapped(without_advice(text), style, width)).collect();
    let note =
        "? marks a guess. What you change is written to [columns] in milkrun.toml; the table stays as it is.";
    words.extend(wrapped(note, theme.quiet(), width));
    let for_words =
        (words.len() as u16 + 2).min((body.height / 3).max(body.height.saturating_sub(all.len() as u16 + 3)));
    let [list, below] = Layout::vertical([Constraint::Fill(1), Constraint::Length(for_words)]).areas(body);

    frame(" Are the columns read right? ", true, theme).render(list, buffer);
    let has_several = all.iter().any(|own| own.table != all[0].table);
    let meaning = |row: usize| match &*all[row].meaning {
        CARRY => Span::styled("only shown", theme.quiet()),
        meaning => Span::raw(meaning.to_owned()),
    };
    let table = vec![
        Column::text("Table", 1, [9, 9], |row| {
            Span::styled(if has_several { all[row].table } else { "" }, theme.quiet())
        }),
        Column::text("Your column", 0, [18, 30], |row| all[row].title.clone()),
        Column::figures("", 0, |row| {
            Span::styled(if all[row].is_doubtful { "?" } else { "" }, theme.doubtful())
        }),
        Column::text("Is read as", 0, [14, 24], meaning),
        Column::text("For example", 1, [12, 200], |row| {
            Span::styled(all[row].cells.join(" · "), theme.quiet())
        }),
    ];
    draw_table(
        &Table::fit(table, all.len(), room_in(list)),
        (columns.chosen, all.len(), true),
        theme,
        inside(list),
        buffer,
    );
    frame(if columns.fault.is_some() { " It cannot be planned like this " } else { "" }, false, theme)
        .render(below, buffer);
    draw_lines(words, below.inner(Margin::new(2, 1)), buffer);

    if let Some(((text, picked), reading)) = columns.picking.as_ref().zip(all.get(columns.chosen)) {
        let (choices, title) = (columns.choices(), format!("What is \"{}\"?", reading.title));
        let [typed, list] = under_heading(open_box(
            app,
            &title,
            " type to narrow · ↑↓ select · ⏎ pick · Esc cancel ",
            13,
            buffer,
        ));
        Line::from(typing(text, box_width(app))).render(typed, buffer);
        draw_list(*picked, choices.len(), true, list, buffer, |index| {
            vec![
                Span::raw(left(choices[index], 22)),
                Span::styled(Columns::explain(choices[index]), theme.quiet()),
            ]
        });
    }
}
