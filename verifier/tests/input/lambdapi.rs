//! The dialect of XTC that Lambdapi writes.

use crate::{assert_read, assert_refused, read, refusal};

const N: &str = "<type><basic>m.N</basic></type>";

/// XTC for a term in prefix notation: `@` applies, `\x` binds, `s/1` is a symbol with one argument,
/// and any other word is a variable.
fn term<'a>(words: &mut impl Iterator<Item = &'a str>) -> String {
    let word = words.next().unwrap();
    if word == "@" {
        return format!("<application>{}{}</application>", term(words), term(words));
    }
    if let Some(name) = word.strip_prefix('\\') {
        return format!("<lambda><var>{name}</var>{N}{}</lambda>", term(words));
    }
    let Some((name, count)) = word.split_once('/') else { return format!("<var>{word}</var>") };
    let args = (0..count.parse().unwrap()).map(|_: u8| format!("<arg>{}</arg>", term(words)));
    format!("<funapp><name>{name}</name>{}</funapp>", args.collect::<String>())
}

/// An export whose pattern variables `1_0`, `1_1` and `1_2` take so many arguments.
fn export(rule: &str) -> String {
    let arrow = |from: &str, to: &str| format!("<type><arrow>{from}{to}</arrow></type>");
    let unary = arrow(N, N);
    let binary = arrow(N, &unary);
    let mut variables = String::new();
    for (index, ty) in [N, &unary, &binary].iter().enumerate() {
        if rule.contains(&format!("1_{index}")) {
            variables += &format!("<varDeclaration><var>$1_{index}</var>{ty}</varDeclaration>");
        }
    }
    let mut symbols = String::new();
    let [h, k] = [&unary, &binary].map(|input| arrow(input, N));
    for (name, ty) in [("z", N), ("s", &unary), ("plus", &binary), ("h", &h), ("k", &k)] {
        symbols += &format!(
            "<funcDeclaration><name>{name}</name>\
             <typeDeclaration>{ty}</typeDeclaration></funcDeclaration>"
        );
    }
    let words = &mut rule.split(' ').filter(|word| *word != "=>");
    let rule = format!("<rule><lhs>{}</lhs><rhs>{}</rhs></rule>", term(words), term(words));
    format!(
        "<problem type='termination'><trs><rules>{rule}</rules><higherOrderSignature>\
         <variableTypeInfo>{variables}</variableTypeInfo>\
         <functionSymbolTypeInfo>{symbols}</functionSymbolTypeInfo></higherOrderSignature></trs>\
         <strategy>FULL</strategy>\
         <metainformation><originalfilename>m.lp</originalfilename></metainformation></problem>"
    )
}

#[test]
fn an_export_is_curried_and_matches_under_binders() {
    let cases = [
        ("s/1 z/0 => z/0", "s(z) => z"),
        ("plus/1 1_0 => s/0", "plus(1_0) => s"),
        (r"h/1 \x @ 1_1 x => @ 1_1 z/0", "h(x.1_1[x]) => 1_1[z]"),
        (r"k/1 \x \y @ @ 1_2 x y => @ @ 1_2 z/0 z/0", "k(x.y.1_2[x, y]) => 1_2[z, z]"),
        ("h/1 1_1 => @ 1_1 @ 1_1 z/0", "h(1_1) => 1_1(1_1(z))"),
        (r"s/1 1_0 => @ \x s/1 x 1_0", "s(1_0) => (x.s(x))(1_0)"),
    ];
    assert_read(export, &cases);
    for (rule, _) in cases {
        assert_eq!(read(&export(rule)).relation(), "union-beta", "{rule}");
    }
}

#[test]
fn a_garbled_rule_is_refused_with_its_cause() {
    for (rule, name) in [
        ("k/1 1_2 => @ 1_2 @ z/0 z/0", "rule 1, of k: "),
        ("k/1 1_2 => @ 1_2 @ s/1 z/0 z/0", "rule 1, of k: "),
        (r"s/1 1_0 => @ \x \y x @ 1_0 1_0", "rule 1, of s: "),
        (r"z/0 => @ \x \y x @ z/0 z/0", "rule 1, of z: "),
    ] {
        assert_refused(export, &[(rule, name), (rule, "writes F a b as F (a b)")]);
    }
    assert_refused(export, &[("</1 z/0 => z/0", "does not escape <")]);
    assert_refused(export, &[("&&/1 z/0 => z/0", "does not escape <")]);
}

#[test]
fn other_faults_are_not_blamed_on_the_exporter() {
    for (rule, expected) in [
        ("s/1 @ 1_1 @ 1_1 z/0 => z/0", "no pattern"),
        ("s/1 1_0 => s/0", "type error"),
        ("s/1 X => z/0", "the variable X is not declared"),
        (r"plus/2 h/1 \x x x => z/0", "the variable x is not declared"),
        (r"s/1 1_0 => h/1 \1_0 1_0", "both a bound and a pattern variable"),
    ] {
        assert_refused(export, &[(rule, expected)]);
        assert!(!refusal(&export(rule)).contains("likely cause"), "{rule}");
    }
}

#[test]
fn standard_xtc_is_never_read_as_the_dialect() {
    assert_eq!(read(&export(r"s/0 => \x x")).relation(), "plain");
    assert_eq!(read(&export("@ s/0 $1_0 => $1_0")).relation(), "plain");
    let arity = "s takes 0 argument(s), but has 1";
    assert_refused(|rule| export(rule).replace("$1_0", "1_0"), &[("s/1 1_0 => z/0", arity)]);
    assert_refused(|rule| export(rule).replace("m.lp", "m.xml"), &[("s/1 z/0 => z/0", arity)]);
}
