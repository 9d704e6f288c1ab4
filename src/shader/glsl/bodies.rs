//! Rewrites inside functions: variables start at zero, and no loop is endless.
//!
//! A browser zeroes a variable each time its declaration runs, and short shaders lean on that; naga
//! zeroes it once a call. So `T x;` becomes `T twin, x = twin;`, where the twin is never written.
//! That needs no knowledge of `T`.
//!
//! All the loops of one pixel share one budget, so nesting cannot multiply it. Short counted loops
//! are left out, because a second exit would keep the driver from unrolling them.

use std::collections::HashSet;
use std::rc::Rc;

use super::items::{Declaration, Item, Shape};
use super::token::{Token, find_outer, generated, is_at, past_group, split_outer};

/// Loop rounds for one pixel. Path tracers use tens of thousands.
const LOOP_BUDGET: u32 = 1 << 18;
const MAX_UNGUARDED_ROUNDS: f64 = 32.0;
const BUILT_IN_WRITERS: [&str; 6] =
    ["lumadeck_modf", "frexp", "imulExtended", "umulExtended", "uaddCarry", "usubBorrow"];
const WRITES: [&str; 13] =
    ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "++", "--"];

/// What rewritten bodies use. A shader may lower its budget; `dialect` keeps it from raising it.
pub fn support() -> Vec<Token> {
    generated(&format!(
        "int lumadeck_rounds_left = {LOOP_BUDGET}, lumadeck_selector;
         void lumadeck_limit_rounds(int most) {{ lumadeck_rounds_left = min(lumadeck_rounds_left, max(most, 0)); }}
         bool lumadeck_guard(bool go_on) {{ return --lumadeck_rounds_left > 0 && go_on; }}"
    ))
}

pub struct Bodies {
    structs: HashSet<Rc<str>>,
    /// Functions with an `out` parameter, which may change a loop's counter.
    writers: HashSet<Rc<str>>,
    twins: usize,
}

impl Bodies {
    pub fn new(items: &[Item]) -> Self {
        let pairs = items.iter().flat_map(|item| item.tokens.windows(2));
        let structs = pairs.filter(|pair| pair[0].is("struct")).map(|pair| pair[1].text.clone());
        let writes = |item: &&Item| item.tokens.iter().any(|token| token.is_any(&["out", "inout"]));
        let writers = items.iter().filter(writes).filter_map(Item::function_name).cloned();
        let writers = writers.chain(BUILT_IN_WRITERS.map(Rc::from)).collect();
        Self { structs: structs.collect(), writers, twins: 0 }
    }

    /// `body` runs from a function's `{` to its `}`.
    pub fn rewrite(&mut self, body: &[Token]) -> Vec<Token> {
        let zeroed = self.zero_variables(body);
        name_early_defaults(self.guard_loops(&zeroed))
    }

    fn zero_variables(&mut self, body: &[Token]) -> Vec<Token> {
        let mut output = Vec::with_capacity(body.len());
        let (mut at, mut depth) = (0, 0);
        while let Some(token) = body.get(at) {
            let mut end = at + 1;
            if token.is("struct") {
                end = find_outer(body, at, ";");
            } else if depth > 1 // At the top of a function, once a call is each time.
                && token.is_word()
                && (body[at - 1].is_any(&["{", "}", ";", ":"])
                    || body[at - 1].is("(") && body[at - 2].is("for"))
                && (Shape::named(&token.text).is_some() || self.structs.contains(&token.text))
                && let stop = find_outer(body, at, ";")
                && let Some(declaration) = Declaration::parse(&body[at..stop])
            {
                self.zero(&declaration, &mut output);
                at = stop;
                continue;
            }
            depth += token.nesting();
            output.extend_from_slice(&body[at..end]);
            at = end;
        }
        output
    }

    fn zero(&mut self, declaration: &Declaration, output: &mut Vec<Token>) {
        output.extend_from_slice(declaration.type_tokens);
        for (index, variable) in declaration.variables.iter().enumerate() {
            let mut add = |text: &str, after: &[Token]| {
                let origin = variable.name.origin;
                output.extend(generated(text).into_iter().map(|token| Token { origin, ..token }));
                output.extend_from_slice(after);
            };
            let comma = if index > 0 { "," } else { "" };
            if variable.value.is_empty() {
                self.twins += 1;
                add(&format!("{comma} lumadeck_zero_{}", self.twins), variable.array);
                add(",", variable.tokens);
                add(&format!("= lumadeck_zero_{}", self.twins), &[]);
            } else {
                add(comma, variable.tokens);
            }
        }
    }

    fn guard_loops(&self, body: &[Token]) -> Vec<Token> {
        let mut output = Vec::with_capacity(body.len());
        let mut at = 0;
        while let Some(token) = body.get(at) {
            let is_loop = token.is_any(&["for", "while"]) && is_at(body, at + 1, "(");
            let Some(condition) = is_loop.then(|| self.condition_to_guard(body, at)).flatten()
            else {
                output.push(token.clone());
                at += 1;
                continue;
            };
            let added =
                |text| generated(text).into_iter().map(|t| Token { origin: token.origin, ..t });
            output.extend_from_slice(&body[at..condition.start]);
            at = condition.end;
            // In `while (bool go = x)`, only `x` is an expression.
            let declared =
                if is_at(body, condition.start, "bool") && is_at(body, condition.start + 2, "=") {
                    3
                } else {
                    0
                };
            let (declaration, test) =
                body[condition.clone()].split_at(declared.min(condition.len()));
            output.extend_from_slice(declaration);
            output.extend(added(if test.is_empty() {
                "lumadeck_guard((true"
            } else {
                "lumadeck_guard(("
            }));
            output.extend_from_slice(test);
            output.extend(added("))"));
        }
        output
    }

    /// Where the condition of the loop at `keyword` is, unless the loop is short and counted.
    fn condition_to_guard(&self, body: &[Token], keyword: usize) -> Option<std::ops::Range<usize>> {
        let (start, after) = (keyword + 2, past_group(body, keyword + 1));
        let header = body.get(start..after - 1)?;
        if body[keyword].is("while") {
            return Some(start..after - 1);
        }
        let [first, test, step] = split_outer(header, ";")[..] else { return None };
        let is_short = short_counter(first, test, step)
            .is_some_and(|counter| !self.may_write(counter, &body[after..reach(body, after)]));
        let start = start + first.len() + 1;
        (!is_short).then_some(start..start + test.len())
    }

    fn may_write(&self, name: &str, statement: &[Token]) -> bool {
        statement.iter().enumerate().any(|(at, token)| {
            if self.writers.contains(&token.text) {
                return statement[at..past_group(statement, at + 1)].iter().any(|t| t.is(name));
            }
            // The name may stand in brackets, or be swizzled.
            let mut after =
                statement[at + 1..].iter().filter(|t| !t.is_any(&[")", ".", "x", "r", "s"]));
            let mut before = statement[..at].iter().rev().filter(|t| !t.is("("));
            token.is(name)
                && (after.next().is_some_and(|next| next.is_any(&WRITES))
                    || before.next().is_some_and(|last| last.is_any(&["++", "--"])))
        })
    }
}

/// naga moves `default` to the end of a `switch`, which changes what falls into what. One that
/// stands earlier becomes a `case`, of a value that the selector takes when no other case fits.
fn name_early_defaults(mut body: Vec<Token>) -> Vec<Token> {
    const OTHER: &str = "-2147483647";
    for keyword in (0..body.len()).rev() {
        if !body[keyword].is("switch") || !is_at(&body, keyword + 1, "(") {
            continue;
        }
        let open = past_group(&body, keyword + 1);
        let Some(cases) = body.get(open + 1..past_group(&body, open)) else { continue };
        let default = find_outer(cases, 0, "default");
        if find_outer(cases, default, "case") == cases.len() {
            continue;
        }
        let mut tests = generated("), false");
        for case in split_outer(cases, "case").into_iter().skip(1) {
            let label = &case[..find_outer(case, 0, ":")];
            tests.extend(
                [&generated("|| lumadeck_selector == int(")[..], label, &generated(")")].concat(),
            );
        }
        tests.extend(generated(&format!("? lumadeck_selector : {OTHER}")));
        body.splice(open + 1 + default..=open + 1 + default, generated(&format!("case {OTHER}")));
        body.splice(open - 1..open - 1, [generated(")"), tests].concat());
        body.splice(keyword + 2..keyword + 2, generated("lumadeck_selector = int(("));
    }
    body
}

/// The counter of `for (T i = a; i < b; i++)`, if `a` and `b` are small literals.
fn short_counter<'a>(first: &'a [Token], test: &[Token], step: &[Token]) -> Option<&'a str> {
    let [kind, counter, equals, start @ ..] = first else { return None };
    let [tested, less, end] = test else { return None };
    let start = match start {
        [number] => number.number()?,
        [minus, number] if minus.is("-") => -number.number()?,
        _ => return None,
    };
    let name = &*counter.text;
    let counts_up = matches!(step, [a, b] if a.is(name) && b.is("++") || a.is("++") && b.is(name));
    let is_counted =
        kind.is_any(&["int", "float"]) && equals.is("=") && tested.is(name) && counts_up;
    let is_short =
        start.abs() <= MAX_UNGUARDED_ROUNDS && end.number()? - start <= MAX_UNGUARDED_ROUNDS;
    (is_counted && is_short && less.is_any(&["<", "<="])).then_some(name)
}

/// An index at or beyond the end of the statement that begins at `at`.
fn reach(body: &[Token], mut at: usize) -> usize {
    while let Some(token) = body.get(at) {
        // Other braces are those of a struct or a list of values.
        let is_block = token.is("{") && body[at - 1].is_any(&[")", "else", "do"]);
        at = if token.nesting() > 0 { past_group(body, at) } else { at + 1 };
        if (is_block || token.is(";"))
            && !body.get(at).is_some_and(|t| t.is_any(&["else", "while"]))
        {
            break;
        }
    }
    at
}
