//! The polynomial that interprets a higher-order symbol, as text.

use crate::explain::simplify::Expansion;
use finis_verify::internal::base::number::Number;
use finis_verify::internal::base::polynomial::Polynomial as Value;
use finis_verify::internal::certificate::higher_order::model::Polynomial;
use finis_verify::internal::terms::higher_order::Type;

/// The `polynomial` of a symbol whose arguments have these `types`.
pub fn formula(polynomial: &Polynomial, types: &[&Type]) -> String {
    Expansion::simplified(|to| Some(expanded(polynomial, types, to)))
        .unwrap_or_else(|| "(too large to show)".into())
}

fn expanded(polynomial: &Polynomial, types: &[&Type], to: &mut Expansion) -> Value {
    let mut all = |parts: &[Polynomial]| -> Vec<Value> {
        parts.iter().map(|part| expanded(part, types, to)).collect()
    };
    match polynomial {
        Polynomial::Constant { value } => Value::constant(Number::from(*value as i128)),
        Polynomial::Sum { terms } => Expansion::sum(&all(terms)),
        Polynomial::Product { factors } => Expansion::product(&all(factors)),
        Polynomial::Argument { position, args } => {
            let mut operands = Vec::new();
            for (index, input) in types[position - 1].inputs().enumerate() {
                operands.push(match args.get(index) {
                    None => Value::default(),
                    // A function of the type that is asked for is passed on as it is.
                    Some(Polynomial::Argument { position, args })
                        if args.is_empty() && types[position - 1] == input =>
                    {
                        to.argument(*position, &[])
                    }
                    Some(arg) => expanded(arg, types, to),
                });
            }
            to.argument(*position, &operands)
        }
    }
}
