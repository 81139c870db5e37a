//! Formats that are nothing but numbers or names, told apart by their shape.

use super::doubt;
use crate::cursor::parse_number;
use crate::{Format, Input, Line, Result};

/// Formats whose first number fixes how many follow.
const COUNTED: [Format; 4] = [Format::Lad, Format::Qaplib, Format::RowLayout, Format::Cplib];

pub(super) fn detect(
    input: &Input,
    suggested: Option<Format>,
    preferred: &[Format],
) -> Result<Format> {
    // An extension that names one format settles it; that reader then says what is wrong.
    if let Some(format) = suggested.filter(|&format| format != Format::Csv) {
        return Ok(format);
    }
    let lines = input.lines()?.uncommented();
    let Some(first) = lines.clone().next() else { return Ok(Format::EdgeList) };
    if is_cmplib(lines.clone()) {
        return Ok(Format::Cmplib);
    }
    let size = first.numbers().order().ok();
    let alone = first.numbers().count() == 1;
    let wanted = preferred.iter().copied().find(|format| COUNTED.contains(format));
    let narrow = || lines.clone().all(|line| line.numbers().nth(3).is_none());
    if let Some(size) = size.filter(|_| alone || wanted.is_some()) {
        let widths: Vec<_> = lines.clone().skip(1).map(|line| line.numbers().count()).collect();
        let mut fitting = counted(size, first, &widths);
        let lad_rows = lines.clone().skip(1).take_while(|&line| is_lad_row(line)).count();
        if alone && lad_rows == size && widths.len() == size && size > 0 {
            // Every row agreeing with its own first number is far stronger evidence than one total.
            fitting.retain(|format| preferred.contains(format));
            fitting.push(Format::Lad);
        }
        if let Some(&format) = preferred.iter().find(|format| fitting.contains(format)) {
            return Ok(format);
        }
        let triangle = widths.len() > 2 && widths.iter().copied().eq((1..size).rev());
        if narrow() {
            fitting.retain(|&format| match format {
                Format::Cplib => triangle,
                Format::Lad => true,
                _ => size > 1 && widths.iter().all(|&width| width == size),
            });
        }
        match fitting[..] {
            [format] => return Ok(format),
            [_, _, ..] if alone => return Err(doubt(input, &fitting)),
            _ => {}
        }
        if alone && lad_rows >= 2 && (lad_rows + 1 >= widths.len() || !narrow()) {
            return Ok(Format::Lad);
        }
        if let Some(format) = wanted.filter(|_| alone && !narrow()) {
            return Ok(format);
        }
    }
    super::tabular::detect(input, preferred)
}

/// The formats that would have just this many numbers after the size.
fn counted(size: usize, first: Line, widths: &[usize]) -> Vec<Format> {
    let below: usize = widths.iter().sum();
    let total = below + first.numbers().count() - 1;
    let square = size * size;
    let matrices = |count| count == 2 * square || count == 3 * square;
    let fits = [
        (Format::Qaplib, matrices(total) || matrices(below)),
        (Format::RowLayout, total == size + square),
        (Format::Cplib, total == (square - size) / 2),
        (Format::Matrix, total == square && widths.len() == size),
    ];
    fits.iter().filter(|fit| fit.1).map(|fit| fit.0).collect()
}

fn is_lad_row(line: Line) -> bool {
    let mut tokens = line.tokens();
    tokens.natural("").is_ok_and(|degree| degree == tokens.count())
}

/// Whether there is a title, `n n m`, and then pairs.
fn is_cmplib<'a>(mut lines: impl Iterator<Item = Line<'a>>) -> bool {
    let Some(title) = lines.next() else { return false };
    if title.text.starts_with("Nombre del problema") {
        return true;
    }
    let named = title.tokens().any(|word| parse_number(word).is_none());
    let Some(header) = (if named { lines.next() } else { Some(title) }) else { return false };
    let numbers: Vec<_> = header.tokens().take(4).map(|word| word.parse::<usize>().ok()).collect();
    let [Some(rows), Some(columns), Some(size)] = numbers[..] else { return false };
    let pairs =
        || lines.try_fold(0, |count, line| (line.tokens().count() == 2).then_some(count + 1));
    let is_prose = title.tokens().count() > 3 || title.text.contains(": ");
    rows == columns && { pairs }().is_some_and(|count| is_prose || (count == size && size > 0))
}
