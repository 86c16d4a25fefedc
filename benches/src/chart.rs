//! Draws the results as a bar chart.

use std::fmt::Write;

/// Parsers on one kind of work, each with its speed relative to a peer's.
pub struct Group {
    pub title: &'static str,
    pub speeds: Vec<(&'static str, f64)>,
}

pub fn draw(groups: &[Group]) -> String {
    const LEFT: f64 = 190.0;
    let fastest = groups.iter().flat_map(|group| &group.speeds).map(|&(_, speed)| speed).fold(1.0, f64::max);
    let (mut body, mut y) = (String::new(), 8);
    for Group { title, speeds } in groups {
        y += 26;
        _ = writeln!(body, r#"<text x="12" y="{}" font-weight="bold">{title}</text>"#, y - 8);
        for (name, speed) in speeds {
            let (width, colour) =
                (speed / fastest * 400.0, if name.starts_with("grammar!") { "#c2410c" } else { "#94a3b8" });
            _ = writeln!(body, r#"<text x="{}" y="{}" text-anchor="end">{name}</text>"#, LEFT - 8.0, y + 13);
            _ = writeln!(
                body,
                r#"<rect x="{LEFT}" y="{y}" width="{width:.0}" height="16" fill="{colour}"/>"#
            );
            _ = writeln!(body, r#"<text x="{:.0}" y="{}">{speed:.2}</text>"#, LEFT + width + 6.0, y + 13);
            y += 21;
        }
    }
    let head = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="640" height="{}" font-family="sans-serif" font-size="13">"#,
        y + 8
    );
    format!("{head}\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n")
}
