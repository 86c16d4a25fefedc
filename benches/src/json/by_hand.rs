//! Recursive descent over bytes, without vector instructions.

use super::{Json, text};

struct Parser<'i> {
    bytes: &'i [u8],
    at: usize,
}

pub fn parse(input: &str) -> Option<Json<'_>> {
    let mut parser = Parser { bytes: input.as_bytes(), at: 0 };
    let value = parser.value()?;
    parser.next().is_none().then_some(value)
}

impl<'i> Parser<'i> {
    #[inline]
    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    #[inline]
    fn run(&mut self, holds: impl Fn(u8) -> bool) -> usize {
        let length = self.bytes[self.at..].iter().take_while(|&&byte| holds(byte)).count();
        self.at += length;
        length
    }

    #[inline]
    fn next(&mut self) -> Option<u8> {
        self.run(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
        self.peek()
    }

    #[inline]
    fn eat(&mut self, holds: impl Fn(u8) -> bool) -> bool {
        let found = self.peek().is_some_and(holds);
        self.at += usize::from(found);
        found
    }

    #[inline]
    fn punctuation(&mut self, wanted: u8) -> bool {
        self.next();
        self.eat(|byte| byte == wanted)
    }

    #[inline]
    fn word(&mut self, word: &[u8], value: Json<'i>) -> Option<Json<'i>> {
        self.bytes[self.at..].starts_with(word).then(|| self.at += word.len()).and(Some(value))
    }

    fn value(&mut self) -> Option<Json<'i>> {
        match self.next()? {
            b'n' => self.word(b"null", Json::Null),
            b't' => self.word(b"true", Json::Bool(true)),
            b'f' => self.word(b"false", Json::Bool(false)),
            b'"' => self.string().map(Json::String),
            b'[' => self.list(b']', Self::value).map(Json::Array),
            b'{' => self.list(b'}', Self::member).map(Json::Object),
            _ => self.number().map(Json::Number),
        }
    }

    #[inline]
    fn member(&mut self) -> Option<(&'i str, Json<'i>)> {
        let name = self.string()?;
        self.punctuation(b':').then_some(())?;
        Some((name, self.value()?))
    }

    #[inline]
    fn list<T>(&mut self, close: u8, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.at += 1;
        let mut items = Vec::new();
        if self.punctuation(close) {
            return Some(items);
        }
        loop {
            items.push(item(self)?);
            if !self.punctuation(b',') {
                return self.eat(|byte| byte == close).then_some(items);
            }
        }
    }

    #[inline]
    fn string(&mut self) -> Option<&'i str> {
        self.punctuation(b'"').then_some(())?;
        let start = self.at;
        loop {
            self.run(|byte| byte >= 0x20 && byte != b'"' && byte != b'\\');
            self.at += match self.bytes[self.at..] {
                [b'"', ..] => break,
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', a, b, c, d, ..] if [a, b, c, d].iter().all(u8::is_ascii_hexdigit) => 6,
                _ => return None,
            };
        }
        self.at += 1;
        Some(text(&self.bytes[start..self.at - 1]))
    }

    #[inline]
    fn number(&mut self) -> Option<f64> {
        let start = self.at;
        let digits = |parser: &mut Self| (parser.run(|byte| byte.is_ascii_digit()) > 0).then_some(());
        self.eat(|byte| byte == b'-');
        if !self.eat(|byte| byte == b'0') {
            digits(self)?;
        }
        if self.eat(|byte| byte == b'.') {
            digits(self)?;
        }
        if self.eat(|byte| matches!(byte, b'e' | b'E')) {
            self.eat(|byte| matches!(byte, b'+' | b'-'));
            digits(self)?;
        }
        text(&self.bytes[start..self.at]).parse().ok()
    }
}
