//! What outside solvers print.

/// The answer of a SAT or pseudo-Boolean solver, before any check.
#[derive(Debug, Default)]
pub struct Reply {
    /// Whether it called the formula satisfiable, if it said either.
    pub is_satisfiable: Option<bool>,
    /// The literals of its model, as in DIMACS.
    pub literals: Vec<i32>,
    /// The first line of values that could not be read, counted from 1.
    pub damaged_line: Option<usize>,
}

impl Reply {
    /// Reads the `s` and `v` lines of the SAT and pseudo-Boolean competitions, or the bare lines of MiniSat's
    /// result file. It passes over all other lines.
    pub fn parse(text: &str) -> Reply {
        let mut reply = Reply::default();
        for (number, line) in (1..).zip(text.lines().map(str::trim)) {
            match line.strip_prefix(['s', 'v']).unwrap_or(line).trim_start() {
                "SATISFIABLE" | "SAT" | "OPTIMUM FOUND" => reply.is_satisfiable = Some(true),
                "UNSATISFIABLE" | "UNSAT" => reply.is_satisfiable = Some(false),
                values => match values.split_whitespace().map(literal).collect::<Option<Vec<_>>>() {
                    Some(literals) => reply.literals.extend(literals.into_iter().filter(|&it| it != 0)),
                    None if line.starts_with("v ") => {
                        reply.damaged_line = reply.damaged_line.or(Some(number))
                    }
                    None => {}
                },
            }
        }
        reply
    }
}

/// `7`, `-7`, `x7`, `-x7` or `~x7`.
fn literal(word: &str) -> Option<i32> {
    let (sign, variable) = word.strip_prefix(['-', '~']).map_or((1, word), |variable| (-1, variable));
    let number: u32 = variable.strip_prefix('x').unwrap_or(variable).parse().ok()?;
    Some(sign * i32::try_from(number).ok()?)
}

/// Whether a MIP solver's solution file, or its log, says that there is no point.
pub(super) fn says_infeasible(text: &str) -> bool {
    let text = text.to_lowercase();
    let words = || text.split(|c: char| !c.is_alphanumeric());
    // GLPK calls it empty. A log that ends in an optimum may have counted infeasible nodes on the way.
    let denies = words().any(|word| word == "infeasible") || text.contains("integer empty");
    denies && !words().any(|word| word == "optimal")
}

/// The values of the variables `z0`, `z1`, … in a MIP solver's solution file, rounded to whole numbers.
///
/// No format is standard, but each solver has a line with the name of a variable and then its value. Some leave
/// out the zeros, and some name the variables again further down, with their duals.
pub(super) fn point(text: &str, variables: usize) -> Vec<i64> {
    let mut values = vec![None; variables];
    for line in text.lines() {
        let mut words = line.split_whitespace();
        let index = words.find_map(|word| word.strip_prefix('z')?.parse::<usize>().ok());
        let value = words.find_map(|word| word.parse::<f64>().ok());
        if let Some((first @ None, value)) = index.and_then(|index| values.get_mut(index)).zip(value) {
            *first = Some(value.round() as i64);
        }
    }
    values.into_iter().map(Option::unwrap_or_default).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_model_is_read() {
        for text in [
            "c 5 6\ns SATISFIABLE\nv 1 -2\nv 3 0\n",
            "SAT\n1 -2 3 0\n",
            "o 0\ns OPTIMUM FOUND\nv x1 -x2 x3\n",
        ] {
            let reply = Reply::parse(text);
            assert_eq!((reply.is_satisfiable, reply.literals), (Some(true), vec![1, -2, 3]), "{text}");
        }
        assert_eq!(Reply::parse("s SATISFIABLE\nv 1 -\n").damaged_line, Some(2));
    }

    #[test]
    fn each_kind_of_solution_file_is_read() {
        let cbc = "Optimal - objective value 0\n  1 z1  2  0\n";
        let glpk = "Status: INTEGER OPTIMAL\n 1 r0 2 2\n 1 z0 * 0 0 1\n 2 z1 * 2 0 3\n";
        let highs = "Model status\nOptimal\n# Columns 2\nz0 -0\nz1 1.9999999\n# Dual\nz0 5\nz1 5\n";
        for text in [cbc, glpk, highs] {
            assert_eq!((point(text, 2), says_infeasible(text)), (vec![0, 2], false), "{text}");
        }
        for text in
            ["Integer infeasible - objective value 0", "Status: INTEGER EMPTY", "Model status\nInfeasible"]
        {
            assert!(says_infeasible(text), "{text}");
        }
    }
}
