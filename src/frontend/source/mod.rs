//! From a file to text that lang-c can parse, and from places in that text back to the file.

mod attribute;
mod cbmc;
mod confirm;
mod flags;
mod gcc;
mod operators;
mod preprocess;
mod quantifier;
mod recover;
mod rewrite;
mod strip;
mod text;
mod token;
mod unused;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use lang_c::ast::ExternalDeclaration;
use lang_c::driver::SyntaxError;
use lang_c::span::Node;

use super::Error;
use crate::program::{DataModel, FileId, Position, SourceFile};
pub use attribute::Attribute;
pub use confirm::{Claim, Fact, Subject};
pub use flags::{Dialect, Flags};
use gcc::Compiler;
pub use text::{Code, original_word, raw_byte, read_file, read_text};
pub use token::{Kind as TokenKind, Mark, Side, Token, tokenize};

/// The name that stands for an `asm` statement.
pub const ASSEMBLY: &str = "__farreach_assembly";
/// `&&name` becomes a member of this, and `goto *target` an assignment to the next.
pub const LABEL_ADDRESS: &str = "__farreach_label";
pub const COMPUTED_GOTO: &str = "__farreach_goto";
/// The name that stands for the missing operand of `a ?: b`.
pub const OMITTED_OPERAND: &str = "__farreach_omitted";
/// What stands for `__auto_type`: the type of the missing operand.
pub const AUTOMATIC_TYPE: &str = "__typeof__(__farreach_omitted)";

/// The most characters of a source line that a message shows.
const SHOWN_WIDTH: usize = 160;

/// Why a piece of C cannot be translated.
#[derive(Clone, Debug)]
pub struct Problem {
    pub position: Position,
    pub cause: String,
    /// Whether the C may well be valid.
    pub is_unsupported: bool,
}

impl Problem {
    pub fn invalid(position: Position, cause: impl Into<String>) -> Problem {
        Problem { position, cause: cause.into(), is_unsupported: false }
    }

    pub fn unsupported(position: Position, construct: impl Into<String>) -> Problem {
        Problem { position, cause: construct.into(), is_unsupported: true }
    }
}

#[derive(Default)]
pub struct Source {
    /// The file that is compiled.
    pub id: FileId,
    /// The files of the whole program, as far as it has been read.
    pub files: Vec<SourceFile>,
    compiler: Compiler,
    /// The rewritten tokens, on one line. The parser's offsets refer to this.
    pub text: String,
    pub syntax: Vec<Node<ExternalDeclaration>>,
    /// The names of the declarations that could not be parsed, each with the cause.
    pub unreadable: Vec<(String, String)>,
    /// The attributes, by the offset of the token beside which they stood.
    pub attributes: Attributes,
    /// By the offset of their tokens.
    pub marks: BTreeMap<usize, Mark>,
    /// What the tokens were read from: the file, or what the preprocessor made of it.
    preprocessed: String,
    origins: Vec<Origin>,
    /// Known once gcc has been asked.
    is_accepted: OnceCell<bool>,
}

pub type Attributes = BTreeMap<(usize, Side), Vec<Attribute>>;

/// Where a token of [`Source::text`] starts, and where it came from.
struct Origin {
    offset: u32,
    /// Among the tokens of [`Source::preprocessed`].
    index: u32,
    position: Position,
}

impl Source {
    /// `files` are the files known so far, and `id` says which of them has this code.
    pub fn new(
        (code, flags): (Code, Flags),
        id: FileId,
        files: Vec<SourceFile>,
        model: DataModel,
    ) -> Result<Source, Error> {
        let compiler = Compiler { path: code.file.path.clone(), flags, model };
        let preprocessed = code.text.clone();
        let mut source = Source { id, files, compiler, preprocessed, ..Source::default() };
        let (expanded, again);
        let mut tokens = tokenize(&code.text, id);
        if tokens.is_empty() && source.files.len() == 1 {
            let path = code.file.path.display();
            return Err(Error::Invalid(format!("{path}:1:1: the file is empty")));
        }
        if preprocess::is_needed(&code, &tokens, &source.compiler.flags) {
            preprocess::refuse_renumbering(&tokens).map_err(|problem| source.explain(problem))?;
            expanded = preprocess::expand(&code, &source.compiler)?;
            source.preprocessed.clone_from(&expanded);
            tokens = preprocess::trace(&expanded, id, &mut source.files);
            if source.compiler.flags.release_for(source.files.iter().map(|file| &*file.text)) {
                again = preprocess::expand(&code, &source.compiler)?;
                source.preprocessed.clone_from(&again);
                tokens = preprocess::trace(&again, id, &mut source.files);
            }
        }
        source.join(tokens).map_err(|problem| source.explain(problem))?;
        Ok(source)
    }

    pub fn dialect(&self) -> Dialect {
        self.compiler.flags.dialect
    }

    /// A source that needs no preprocessing and that no message will quote.
    pub fn built_in(text: &str) -> Result<Source, Problem> {
        let mut source = Source::default();
        source.join(tokenize(text, FileId(0)))?;
        Ok(source)
    }

    fn join(&mut self, mut tokens: Vec<Token>) -> Result<(), Problem> {
        cbmc::refuse_the_rest(&tokens)?;
        quantifier::expand(&mut tokens);
        cbmc::translate(&mut tokens);
        let used = unused::drop_unused(strip::strip(&tokens)?, |at| self.is_in_system_header(at));
        drop(tokens);
        for token in rewrite::rewrite(&operators::rewrite(used))? {
            if token.text.starts_with("/*") {
                return Err(Problem::invalid(token.position, "this comment is never closed"));
            }
            if token.is_spaced {
                self.text.push(' ');
            }
            let (offset, Token { index, position, .. }) = (self.text.len(), &token);
            self.origins.push(Origin { offset: offset as u32, index: *index, position: *position });
            for (side, attribute) in token.attributes {
                self.attributes.entry((offset, side)).or_default().push(attribute);
            }
            self.marks.extend(token.mark.map(|mark| (offset, *mark)));
            match token.kind {
                TokenKind::Word => self.text.push_str(&text::plain_word(token.text)),
                TokenKind::Literal => self.text.push_str(&text::plain_literal(token.text)),
                _ => self.text.push_str(token.text),
            }
        }
        self.syntax = self.parse()?.0;
        Ok(())
    }

    fn syntax_problem(&self, error: &SyntaxError) -> Problem {
        let index = self.token_at(error.offset);
        let start = self.origins.get(index).map_or(0, |origin| origin.offset as usize);
        let end = self.origins.get(index + 1).map_or(self.text.len(), |next| next.offset as usize);
        let found: String = text::readable(self.text[start..end].trim()).chars().take(40).collect();
        let cause = match [";", ")", "]"].into_iter().find(|text| error.expected.contains(text)) {
            _ if error.offset >= self.text.len() => "unexpected end of file".into(),
            Some(expected) => format!("syntax error: expected `{expected}` before `{found}`"),
            None => format!("syntax error at `{found}`"),
        };
        Problem::invalid(self.position(error.offset), cause)
    }

    fn token_at(&self, offset: usize) -> usize {
        self.origins.partition_point(|origin| origin.offset as usize <= offset).saturating_sub(1)
    }

    /// Where the token at an offset of [`Self::text`] was written.
    pub fn position(&self, offset: usize) -> Position {
        self.origins.get(self.token_at(offset)).map(|origin| origin.position).unwrap_or_default()
    }

    pub fn is_in_system_header(&self, position: Position) -> bool {
        self.files.get(position.file.0 as usize).is_some_and(|file| file.text.is_empty())
    }

    pub fn place(&self, Position { file, line, .. }: Position) -> String {
        match self.files.get(file.0 as usize).filter(|_| file != FileId(0)) {
            Some(file) => format!("line {line} of {}", file.path.display()),
            None => format!("line {line}"),
        }
    }

    /// Calls a problem unsupported if the C is valid all the same.
    pub fn excuse(&self, problem: Problem) -> Problem {
        let Problem { position, cause, is_unsupported } = &problem;
        match !is_unsupported && (self.is_in_system_header(*position) || self.is_accepted_by_gcc())
        {
            true => Problem::unsupported(*position, format!("an extension of C ({cause})")),
            false => problem,
        }
    }

    /// Words a problem for the user. C is called invalid only if gcc does not accept it either.
    pub fn explain(&self, problem: Problem) -> Error {
        let Problem { position, cause, is_unsupported } = problem;
        let file = &self.files[position.file.0 as usize];
        let place = self.place(position);
        if is_unsupported {
            return Error::Unsupported(format!("{cause} at {place}"));
        }
        match self.is_accepted_by_gcc() {
            true => Error::Unsupported(format!("an extension of C at {place}: {cause}")),
            false => Error::Invalid(located(file, position, &cause)),
        }
    }
}

/// `FILE:LINE:COLUMN: cause`, then the line with a caret under the column.
pub fn located(file: &SourceFile, position: Position, cause: &str) -> String {
    let Position { line, column, .. } = position;
    let printable = |character: char| if character.is_control() { ' ' } else { character };
    let cause: String = cause.chars().map(printable).collect();
    let heading = format!("{}:{line}:{column}: {cause}", file.path.display());
    let Some(text) = file.text.lines().nth((line as usize).saturating_sub(1)) else {
        return heading;
    };
    let before = (column as usize).saturating_sub(1);
    let skipped = before.saturating_sub(SHOWN_WIDTH / 2);
    let shown: String = text.chars().skip(skipped).take(SHOWN_WIDTH).map(printable).collect();
    format!("{heading}\n  {shown}\n  {}^", " ".repeat(before - skipped))
}
