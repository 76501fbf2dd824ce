//! Numbers among RDF terms.

use oxigraph::model::Term;
use spareval::ExpressionTerm;

/// A finite number of any numeric datatype.
pub fn number(term: &Term) -> Option<f64> {
    let Term::Literal(literal) = term else { return None };
    let is_numeric = matches!(
        ExpressionTerm::from(term.clone()),
        ExpressionTerm::IntegerLiteral(_)
            | ExpressionTerm::DecimalLiteral(_)
            | ExpressionTerm::FloatLiteral(_)
            | ExpressionTerm::DoubleLiteral(_)
    );
    literal.value().parse().ok().filter(|number: &f64| is_numeric && number.is_finite())
}
