//! Colours and symbols for the terminal at hand. Colour is never the only sign of anything.

use ratatui::style::{Color, Modifier, Style};

use crate::formats::route_colour;
use crate::model::Livery;
use crate::roads::LineClass;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Heading,
    Plain,
    Quiet,
    Bad,
    Doubtful,
    Good,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Palette {
    None,
    Sixteen,
    Indexed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Theme {
    pub palette: Palette,
    pub is_ascii: bool,
}

const BASIC_ROUTE_COLOURS: [Color; 5] =
    [Color::LightBlue, Color::Yellow, Color::Green, Color::Magenta, Color::Cyan];
const ROUTE_MARKS: [char; 7] = ['●', '▲', '■', '◆', '▼', '○', '□'];

pub(super) const MISSED: char = '✗';
pub(super) const SKIPPED: char = '∅';

/// Each symbol that the dashboard draws, and what stands for it under `--ascii`.
const PLAIN: [(&str, char); 27] = [
    ("─━–—", '-'),
    ("│┃", '|'),
    ("┌┐└┘├┤┬┴┼", '+'),
    ("▶→⏎", '>'),
    ("←", '<'),
    ("↑▲", '^'),
    ("↓▼", 'v'),
    ("↗↙", '/'),
    ("↖↘", '\\'),
    ("●○•◉", 'o'),
    ("■□█", '#'),
    ("✗", 'x'),
    ("∅", '0'),
    ("»", '>'),
    ("✓", '+'),
    ("⌂", 'H'),
    ("·…▁", '.'),
    ("▂▃", '_'),
    ("▄▅", '-'),
    ("▆▇", '='),
    ("©", 'c'),
    ("▒", '%'),
    ("░", ':'),
    ("≡═", '='),
    ("↻", 'R'),
    ("☾", 'z'),
    ("◆", '&'),
];

impl Theme {
    pub fn from_environment(is_ascii: bool) -> Self {
        let variable = |name| std::env::var(name).unwrap_or_default();
        let palette = if !variable("NO_COLOR").is_empty() {
            Palette::None
        } else if variable("TERM").contains("256")
            || variable("TERM").contains("direct")
            || !variable("COLORTERM").is_empty()
            || cfg!(windows)
        {
            Palette::Indexed
        } else {
            Palette::Sixteen
        };
        Self { palette, is_ascii }
    }

    fn pick(self, indexed: u8, basic: Color, plain: Modifier) -> Style {
        match self.palette {
            Palette::Indexed => Style::new().fg(Color::Indexed(indexed)),
            Palette::Sixteen => Style::new().fg(basic),
            Palette::None => Style::new().add_modifier(plain),
        }
    }

    pub fn route(self, livery: Livery) -> Style {
        self.pick(
            route_colour(livery).0,
            BASIC_ROUTE_COLOURS[livery.index() % BASIC_ROUTE_COLOURS.len()],
            Modifier::empty(),
        )
    }

    pub fn mark(self, livery: Livery) -> char {
        ROUTE_MARKS[livery.index() % ROUTE_MARKS.len()]
    }

    /// A grey that can be read on a light background and on a dark one.
    pub fn quiet(self) -> Style {
        self.pick(244, Color::DarkGray, Modifier::DIM)
    }

    pub fn street(self, class: LineClass) -> Style {
        self.pick(if class == LineClass::Highway { 101 } else { 243 }, Color::DarkGray, Modifier::DIM)
    }

    pub fn water(self) -> Style {
        self.pick(31, Color::Blue, Modifier::DIM)
    }

    pub fn bad(self) -> Style {
        self.pick(196, Color::Red, Modifier::empty()).bold()
    }

    pub fn doubtful(self) -> Style {
        self.pick(172, Color::Yellow, Modifier::BOLD)
    }

    pub fn good(self) -> Style {
        self.pick(34, Color::Green, Modifier::empty())
    }

    pub fn tone(self, tone: Tone) -> Style {
        match tone {
            Tone::Heading => Style::new().bold(),
            Tone::Plain => Style::new(),
            Tone::Quiet => self.quiet(),
            Tone::Bad => self.bad().not_bold(),
            Tone::Doubtful => self.doubtful(),
            Tone::Good => self.good(),
        }
    }

    /// For someone who is not served. To skip an optional stop is no fault.
    pub fn left_out(self, is_skipped: bool) -> (char, Style) {
        if is_skipped { (SKIPPED, self.quiet()) } else { (MISSED, self.bad()) }
    }

    /// What stands for a symbol under `--ascii`, where even names lose their accents.
    pub fn plain(symbol: &str) -> char {
        let first = symbol.chars().next().unwrap_or(' ');
        let listed = PLAIN.iter().find(|(symbols, _)| symbols.contains(first)).map(|&(_, plain)| plain);
        listed.or_else(|| deunicode::deunicode_char(first)?.chars().next()).unwrap_or('?')
    }
}
