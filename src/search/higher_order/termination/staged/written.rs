//! Staged types as a certificate writes them.

use finis_verify::internal::certificate::higher_order::staged::{
    SchemeSyntax, StageSyntax, StagedTypeSyntax,
};
use finis_verify::internal::check::higher_order::staged::{Field, Scheme, Sort, Stage};
use finis_verify::internal::terms::higher_order::Symbol;

pub fn stage(stage: Stage) -> StageSyntax {
    match stage {
        Stage::Variable(index, plus) => {
            StageSyntax::Variable { number: index + 1, plus: (plus > 0).then_some(plus) }
        }
        Stage::Infinity => StageSyntax::Infinity,
    }
}

pub fn sort(own: &Sort) -> StagedTypeSyntax {
    match own {
        Sort::Variable(index) => StagedTypeSyntax::Variable { number: index + 1 },
        Sort::Constructor(name, at, args) => StagedTypeSyntax::Sort {
            name: name.clone(),
            stage: stage(*at),
            args: args.iter().map(sort).collect(),
        },
    }
}

fn arrow(inputs: impl Iterator<Item = StagedTypeSyntax>, result: &Sort) -> StagedTypeSyntax {
    let mut parts: Vec<StagedTypeSyntax> = inputs.collect();
    if parts.is_empty() {
        return sort(result);
    }
    parts.push(sort(result));
    StagedTypeSyntax::Arrow { parts }
}

pub fn field(field: &Field) -> StagedTypeSyntax {
    arrow(field.binders.iter().map(sort), &field.body)
}

pub fn scheme(symbol: &Symbol, scheme: &Scheme) -> SchemeSyntax {
    let numbered = (1..).zip(&scheme.strong);
    SchemeSyntax {
        name: symbol.name.clone(),
        strong: numbered.filter(|(_, is_strong)| **is_strong).map(|(number, _)| number).collect(),
        ty: arrow(scheme.args.iter().map(field), &scheme.result),
    }
}
