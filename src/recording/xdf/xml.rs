//! The little XML that stream headers use. A full parser would add a tenth to the download.

pub enum Token<'a> {
    Open(&'a str),
    Close,
    /// Trimmed, with its entities replaced.
    Text(String),
}

/// The elements and texts of a document, up to its end or to the first tag that is left open.
pub fn tokens(mut rest: &str) -> impl Iterator<Item = Token<'_>> {
    let mut is_empty_element = false;
    std::iter::from_fn(move || {
        if std::mem::take(&mut is_empty_element) {
            return Some(Token::Close);
        }
        loop {
            let content;
            if let Some(data) = rest.strip_prefix("<![CDATA[") {
                (content, rest) = data.split_once("]]>")?;
                return Some(Token::Text(content.trim().into()));
            } else if let Some(comment) = rest.strip_prefix("<!--") {
                rest = comment.split_once("-->")?.1;
            } else if let Some(tag) = rest.strip_prefix('<') {
                (content, rest) = tag.split_once('>')?;
                if content.starts_with('/') {
                    return Some(Token::Close);
                } else if !content.starts_with(['?', '!']) {
                    is_empty_element = content.ends_with('/');
                    return content.split([' ', '\t', '\r', '\n', '/']).next().map(Token::Open);
                }
            } else {
                (content, rest) = rest.split_at(rest.find('<')?);
                return Some(Token::Text(unescape(content.trim())));
            }
        }
    })
}

fn unescape(text: &str) -> String {
    let mut parts = text.split('&');
    let mut plain = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let (letter, rest) = (part.split_once(';'))
            .and_then(|(name, rest)| Some((entity(name)?, rest)))
            .unwrap_or(('&', part));
        plain.push(letter);
        plain.push_str(rest);
    }
    plain
}

fn entity(name: &str) -> Option<char> {
    match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => {
            let number = name.strip_prefix('#')?;
            let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |hex| (hex, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)
        }
    }
}
