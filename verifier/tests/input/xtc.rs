//! The XTC format.

use crate::{assert_read, assert_refused, read};

const SORT: &str = "<type><basic>o</basic></type>";

/// XTC for a term in prefix notation: `@` applies, `\x` binds, and a capital or `x` is a variable.
fn term<'a>(words: &mut impl Iterator<Item = &'a str>) -> String {
    let word = words.next().unwrap();
    let arity = match word {
        "@" => return format!("<application>{}{}</application>", term(words), term(words)),
        "\\x" => return format!("<lambda><var>x</var>{SORT}{}</lambda>", term(words)),
        "x" | "X" | "F" => return format!("<var>{word}</var>"),
        "f" | "h" => 1,
        _ => 0,
    };
    let args: String = (0..arity).map(|_| format!("<arg>{}</arg>", term(words))).collect();
    format!("<funapp><name>{word}</name>{args}</funapp>")
}

fn file(rule: &str, signature: &str) -> String {
    let words = &mut rule.split(' ').filter(|word| *word != "=>");
    let rule = format!("<rule><lhs>{}</lhs><rhs>{}</rhs></rule>", term(words), term(words));
    format!(
        "<?xml version='1.0'?><problem type='termination'><trs><rules>{rule}</rules>{signature}\
         </trs><strategy>FULL</strategy></problem>"
    )
}

pub fn first_order(rule: &str) -> String {
    let symbol =
        |name, arity| format!("<funcsym><name>{name}</name><arity>{arity}</arity></funcsym>");
    let symbols = [symbol("f", 1), symbol("a", 0), symbol("&lt;", 0)].concat();
    file(rule, &format!("<signature>{symbols}</signature>"))
}

pub fn plain(rule: &str) -> String {
    let arrow = format!("<type><arrow>{SORT}{SORT}</arrow></type>");
    let symbols = [("a", ""), ("f", SORT), ("h", &arrow)].map(|(name, input)| {
        format!(
            "<funcDeclaration><name>{name}</name>\
             <typeDeclaration>{input}{SORT}</typeDeclaration></funcDeclaration>"
        )
    });
    let variables = [("X", SORT), ("F", &arrow)]
        .map(|(name, ty)| format!("<varDeclaration><var>{name}</var>{ty}</varDeclaration>"));
    let variables = variables.concat();
    let symbols = symbols.concat();
    let signature = format!(
        "<higherOrderSignature><variableTypeInfo>{variables}</variableTypeInfo>\
         <functionSymbolTypeInfo>{symbols}</functionSymbolTypeInfo></higherOrderSignature>"
    );
    file(rule, &signature)
}

#[test]
fn rules_are_read() {
    assert_read(first_order, &[("f X => &#60;", "f(X) => <"), ("X => f x", "X => f(x)")]);
    assert_read(
        plain,
        &[
            ("h F => @ F a", "h(F) => F(a)"),
            ("h \\x @ F x => h F", "h(x.F(x)) => h(F)"),
            ("@ F X => X", "F(X) => X"),
            ("@ \\x f x X => a", "(x.f(x))(X) => a"),
            ("\\x a => \\x x", "x.a => x.x"),
        ],
    );
    assert_eq!(read(&plain("a => a")).relation(), "plain");
    assert_refused(first_order, &[("a => b", "b is not declared"), ("a => @ X a", "first-order")]);
    assert_refused(plain, &[("f F => a", "expected o, found o -> o"), ("a => X", "left side")]);
}

#[test]
fn other_questions_and_unknown_elements_are_refused() {
    for (file, old, new, expected) in [
        (first_order as fn(&str) -> String, "</rhs>", "</rhs><conditions/>", "a condition"),
        (first_order, "</trs>", "<conditiontype>ANY</conditiontype></trs>", "lacks JOIN"),
        (first_order, "</rules>", "<relrules/></rules>", "a relative rule"),
        (first_order, "</arity>", "</arity><theory>AC</theory>", "an equational theory"),
        (first_order, "</arity>", "</arity><replacementmap/>", "a replacement map"),
        (first_order, "FULL", "INNERMOST", "the strategy INNERMOST"),
        (first_order, "'termination'", "'complexity'", "complexity"),
        (first_order, "</problem>", "<startterm><automaton/></startterm></problem>", "start terms"),
        (first_order, "</trs>", "<rules/></trs>", "<rules> is not expected"),
        (first_order, "</rhs>", "</rhs><rhs/>", "<rhs> is not expected"),
        (first_order, "<rules>", "<rules>a", "mixes text and elements"),
        (first_order, "<arity>1", "<arity>-1", "lacks a number"),
        (first_order, "<problem ", "<!DOCTYPE p SYSTEM 'p.dtd'><problem ", "DTD"),
        (first_order, "<name>a", "<name>&a;", "the entity &a;"),
        (first_order, "</problem>", "</problem><problem/>", "follows the root"),
        (plain, "<arg><var>X</var></arg>", "", "f takes 1 argument(s), but has 0"),
        (plain, "<var>F</var>", "<var>X</var>", "X is declared twice"),
        (plain, "</trs>", "<signature/></trs>", "exactly one signature"),
    ] {
        assert_refused(|_| file("f X => a").replace(old, new), &[(new, expected)]);
    }
}

#[test]
fn what_changes_nothing_is_passed_over() {
    let comment = "<comment author='a' date='2020-01-01'>a -> a</comment>";
    let known = "<startterm><full/></startterm><status><no/></status></problem>";
    for kind in ["JOIN", "ORIENTED", "OTHER"] {
        let end = format!("{comment}<conditiontype>{kind}</conditiontype></trs>");
        for file in [first_order, plain] {
            let text = file("f X => a").replace("</trs>", &end).replace("</problem>", known);
            assert_read(str::to_owned, &[(&text, "f(X) => a")]);
            let conditional = text.replace("</rhs>", "</rhs><conditions/>");
            assert_refused(str::to_owned, &[(&conditional, "a condition")]);
        }
    }
}
