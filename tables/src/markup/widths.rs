//! How much room a text takes in LaTeX.

/// In points, in Computer Modern at 8 pt. It is rather too much than too little.
pub fn width(text: &str) -> f64 {
    let of = |character: char| match character {
        ' ' | '.' | ',' | ':' | ';' | '\'' | '!' | '[' | ']' | '|' | 'i' | 'j' | 'l' | '-' => 2.9,
        'f' | 'r' | 's' | 't' | '(' | ')' | 'I' => 3.4,
        '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '/' => 4.3,
        'm' | 'w' => 7.1,
        'a'..='z' => 4.8,
        'M' | 'W' => 8.8,
        _ if super::latex::is_set_as_code_point(character) => 44.0,
        _ => 7.1,
    };
    text.chars().map(of).sum()
}

/// The text in lines of at most this width, but for a longer word.
pub fn wrapped(text: &str, room: f64) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if width(line) + width(" ") + width(word) <= room => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
