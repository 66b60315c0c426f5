//! The list of all orders, and the hits of a search.

use ratatui::buffer::Buffer;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::parts::{alarm, box_width, draw_list, frame, open_box, room_in, typing, with_card_line};
use super::table::{Column as Shown, Table};
use crate::formats::counted;
use crate::tui::app::App;
use crate::tui::dialog::{Overlay, TextLine};
use crate::tui::layout::{Areas, inside, under_heading};
use crate::tui::orders::{Column, Filter, Query, State};
use crate::tui::scene::Scene;

const HITS_SHOWN: usize = 10;

/// It is of all the orders, so that no search shifts it. The column that they are sorted by always shows.
fn table<'a>(app: &'a App, scene: &'a Scene, query: &Query, room: usize) -> Table<'a> {
    let (theme, order) = (app.theme, move |row: usize| &scene.orders()[row]);
    let shown = |column: Column| {
        let (rank, widths) = match column {
            Column::Name => (0, [(room / 4).clamp(16, 28), 40]),
            Column::Vehicle | Column::Time => (0, [12, 16]),
            Column::State => (1, [13, 13]),
            Column::Id => (2, [8, 14]),
            Column::Address => (3, [(room / 5).max(16), 50]),
            Column::Windows => (4, [11, 24]),
            Column::Phone => (5, [18, 20]),
            Column::Goods => (6, [8, 20]),
        };
        let is_sorted = column == query.sort && (column != Column::Id || query.is_reversed);
        let heading =
            format!("{column:?}{}", if is_sorted { ["↓", "↑"][usize::from(query.is_reversed)] } else { "" });
        Shown::text(&heading, if is_sorted { 0 } else { rank }, widths, move |row| {
            let route = order(row).visit.map(|(route, _)| &scene.plan.routes[route]);
            let style = match column {
                Column::Vehicle => {
                    route.map_or(Style::new(), |route| theme.route(scene.problem.livery(route.vehicle)))
                }
                Column::State if order(row).is_unsure && order(row).state == State::Planned => {
                    theme.doubtful()
                }
                Column::State => theme.tone(order(row).state.tone()),
                Column::Id | Column::Address => theme.quiet(),
                _ => Style::new(),
            };
            Span::styled(column.cell(&scene.problem, order(row)), style)
        })
    };
    let mut columns: Vec<Shown> = Column::ALL.into_iter().map(shown).collect();
    columns.insert(
        2,
        Shown::figures("", 0, move |row| {
            alarm(
                scene,
                order(row).visit.filter(|_| order(row).state != State::Done).map(|visit| visit.0),
                theme,
            )
        }),
    );
    columns.insert(
        0,
        Shown::figures("", 0, move |row| {
            if app.cursor.marked.contains(&order(row).id) {
                "*"
            } else if app.cursor.marked.is_empty() {
                ""
            } else {
                " "
            }
        }),
    );
    Table::fit(columns, scene.orders().len(), room)
}

pub(super) fn draw(app: &App, scene: &Scene, areas: &Areas, buffer: &mut Buffer) {
    let (list, query, outer) = (&app.orders, &app.orders.query, areas.list);
    let (count, all) = (list.shown.len(), scene.orders().len());
    let filter =
        if query.filter == Filter::All { String::new() } else { format!(" {}", query.filter.words()) };
    let title =
        if count == all { counted(all, "order") } else { format!("{count} of {}", counted(all, "order")) };
    let search = match &app.overlay {
        Some(Overlay::Narrow(line)) => {
            [vec![Span::raw("/")], typing(line, 40), vec![Span::raw(" ")]].concat()
        }
        _ if query.text.is_empty() => Vec::new(),
        _ => vec![Span::raw(format!("/{} ", query.text))],
    };
    let border = frame(format!(" {title}{filter} "), true, app.theme).title(Line::from(search));
    with_card_line(border, app, areas, outer.width).render(outer, buffer);
    if count == 0 {
        return Line::styled(" Nothing matches.", app.theme.doubtful()).render(inside(outer), buffer);
    }
    let table = table(app, scene, query, room_in(outer));
    let [heading, rows] = under_heading(inside(outer));
    Line::styled(format!(" {}", table.heading()), app.theme.quiet()).render(heading, buffer);
    draw_list(list.row, count, true, rows, buffer, |row| table.row(list.shown[row]));
}

pub(super) fn draw_hits(app: &App, text: &TextLine, chosen: usize, buffer: &mut Buffer) {
    let Some(scene) = &app.scene else { return };
    let hits = Query::hits(text.text(), scene.orders());
    let title = if hits.is_empty() {
        "Find an order".to_owned()
    } else {
        format!("Found {}", counted(hits.len(), "order"))
    };
    let [typed, list] =
        under_heading(open_box(app, &title, " ↑↓ select · ⏎ go · Esc cancel ", HITS_SHOWN + 1, buffer));
    Line::from(typing(text, box_width(app))).render(typed, buffer);
    match (hits.is_empty(), text.text().trim().is_empty()) {
        (true, true) => Line::styled("By name, address, phone, note, vehicle or state", app.theme.quiet())
            .render(list, buffer),
        (true, false) => Line::styled("Nothing matches.", app.theme.doubtful()).render(list, buffer),
        _ => {
            let table = table(app, scene, &Query::default(), box_width(app));
            draw_list(chosen, hits.len(), true, list, buffer, |row| table.row(hits[row]));
        }
    }
}
