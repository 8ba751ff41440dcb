//! Decides where lines break, and writes them.
//!
//! Comments take no room in these decisions. One may change sides of a gap that closes up, and a second run must
//! still break the same lines.

use std::borrow::Cow;
use std::ops::Range;

use crate::MAX_SOURCE_BYTES;

const WIDTH: usize = 100;
const INDENT: usize = 4;

/// What stands between a piece and the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Touch,
    Space,
    /// Nothing, or a new line if its group is broken.
    SoftTouch,
    /// A space, or a new line if its group is broken.
    Soft,
    /// A space, or a new line if the next word would not fit.
    Fill,
    Line,
    /// A new line with a blank one above.
    Paragraph,
}

impl Gap {
    fn width(self) -> usize {
        usize::from(matches!(self, Gap::Space | Gap::Soft | Gap::Fill))
    }

    fn can_break(self) -> bool {
        !matches!(self, Gap::Touch | Gap::Space)
    }
}

/// What stood before a token or a comment in the source.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Start {
    #[default]
    Inline,
    NewLine,
    BlankLine,
}

#[derive(Clone, Copy)]
pub struct Comment<'a> {
    pub text: &'a str,
    pub start: Start,
}

impl Comment<'_> {
    pub fn ends_line(&self) -> bool {
        self.text.starts_with("//")
    }

    pub fn starts_line(&self) -> bool {
        self.start != Start::Inline
    }

    pub fn breaks_line(&self) -> bool {
        self.ends_line() || self.starts_line()
    }
}

/// A token, and all that comes between it and the one before.
pub struct Piece<'a> {
    pub gap: Gap,
    /// Whether a blank line may stay at the start of the gap.
    pub keeps_blank: bool,
    /// The group that a soft gap breaks with.
    pub group: usize,
    pub depth: usize,
    /// Those that trail the piece before, then those on lines of their own.
    pub comments: Range<usize>,
    /// How many more comments lead into the text, on its line.
    pub leading: usize,
    pub start: Start,
    pub text: Cow<'a, str>,
}

/// Whether a comment just before this token is about what came earlier. The end of the file is an empty token.
pub fn closes(text: &str) -> bool {
    matches!(text, "}" | ")" | "]" | "," | ":" | "")
}

#[derive(Default)]
pub struct Document<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub comments: Vec<Comment<'a>>,
    /// Runs of pieces whose soft gaps break together, in order of their starts.
    pub groups: Vec<Range<usize>>,
}

/// The pieces from one on, as if they stood on one line.
#[derive(Clone, Copy, Default)]
struct Rest {
    width: usize,
    /// The first piece before which a line can end, and the first before which it must.
    next_chance: usize,
    next_break: usize,
}

impl Document<'_> {
    fn measure(&self) -> Vec<Rest> {
        let end = self.pieces.len();
        let mut rests = vec![Rest { width: 0, next_chance: end, next_break: end }; end + 1];
        for (at, piece) in self.pieces.iter().enumerate().rev() {
            let after = rests[at + 1];
            let must = matches!(piece.gap, Gap::Line | Gap::Paragraph)
                || self.comments[piece.comments.clone()].iter().any(Comment::breaks_line);
            rests[at] = Rest {
                width: after.width + piece.gap.width() + piece.text.chars().count(),
                next_chance: if must || piece.gap.can_break() { at } else { after.next_chance },
                next_break: if must { at } else { after.next_break },
            };
        }
        rests
    }

    /// There is no text if it would be too large to read back.
    pub fn render(&self) -> Option<String> {
        let rests = self.measure();
        // From the text of one piece to the first chance of a break at or after another.
        let width = |from: usize, to: usize| {
            rests[from].width - self.pieces[from].gap.width() - rests[rests[to].next_chance].width
        };
        let mut page = Page::default();
        let mut broken = Vec::with_capacity(self.groups.len());
        let mut column = 0;
        for (at, piece) in self.pieces.iter().enumerate() {
            let breaks = rests[at].next_break == at
                || match piece.gap {
                    Gap::Soft | Gap::SoftTouch => broken[piece.group],
                    Gap::Fill => column + 1 + width(at, at + 1) > WIDTH,
                    _ => false,
                };
            page.piece(piece, &self.comments, breaks);
            column = if breaks { page.depth * INDENT } else { column + piece.gap.width() };
            while let Some(group) = self.groups.get(broken.len()).filter(|group| group.start == at) {
                broken.push(rests[at + 1].next_break < group.end || column + width(at, group.end) > WIDTH);
            }
            column += piece.text.chars().count();
            if page.text.len() > MAX_SOURCE_BYTES {
                return None;
            }
        }
        Some(page.text)
    }
}

#[derive(Default)]
struct Page {
    text: String,
    /// Of the current line.
    depth: usize,
}

impl Page {
    fn piece(&mut self, piece: &Piece, all: &[Comment], breaks: bool) {
        let (comments, leading) = (&all[piece.comments.clone()], &all[piece.comments.end..][..piece.leading]);
        let text = &*piece.text;
        let is_bracket = matches!(text, "}" | ")" | "]");
        let is_continued = !piece.gap.can_break() && !is_bracket && !matches!(text, "{" | "=>" | "else");
        let depth = piece.depth + usize::from(is_continued);

        // Where the author left a blank line, it shows which side the comments belong to.
        let has_blank = piece.start == Start::BlankLine || comments.iter().any(|each| each.start == Start::BlankLine);
        let mut owes_blank = piece.gap == Gap::Paragraph && !has_blank;
        let mut keeps_blank = piece.keeps_blank;
        let mut line_is_over = false;
        for comment in comments {
            if comment.starts_line() || line_is_over {
                let blank = owes_blank || (keeps_blank && comment.start == Start::BlankLine);
                self.new_line(depth + usize::from(is_bracket), blank);
                (owes_blank, keeps_blank) = (false, true);
            }
            self.comment(comment);
            line_is_over = comment.ends_line();
        }
        if breaks {
            self.new_line(depth, owes_blank || (keeps_blank && piece.start == Start::BlankLine && !closes(text)));
        } else if piece.gap.width() > 0 {
            self.space();
        }
        leading.iter().for_each(|comment| self.comment(comment));
        if self.text.ends_with("*/") && (text == "}" || !closes(text)) {
            self.space();
        }
        self.text.push_str(text);
    }

    fn new_line(&mut self, depth: usize, blank: bool) {
        if !self.text.is_empty() {
            self.text.push_str(if blank { "\n\n" } else { "\n" });
        }
        self.text.extend(std::iter::repeat_n(' ', depth * INDENT));
        self.depth = depth;
    }

    fn space(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with([' ', '\n']) {
            self.text.push(' ');
        }
    }

    /// The later lines of a comment stay as they are, unless they form a column of stars.
    fn comment(&mut self, comment: &Comment) {
        if comment.ends_line() || !self.text.ends_with(['(', '[']) {
            self.space();
        }
        let mut lines = comment.text.lines().map(str::trim_end);
        self.text.extend(lines.next());
        let is_starred = lines.clone().all(|line| line.trim_start().starts_with('*'));
        for line in lines {
            if is_starred && self.text.len() <= MAX_SOURCE_BYTES {
                self.new_line(self.depth, false);
                self.text.extend([" ", line.trim_start()]);
            } else {
                self.text.extend(["\n", line]);
            }
        }
    }
}
