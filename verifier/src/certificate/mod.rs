//! The data model of certificates and its codec. Here: CPF 3's envelope, and a certificate's way to
//! and from bytes.

#[warn(missing_docs)]
mod answer;
pub mod codec;
pub mod first_order;
pub mod higher_order;
mod macros;
pub mod numbers;
pub mod tables;

pub use answer::Answer;

use crate::base::decode::{self, line_and_column};
use crate::base::limits::MAX_BYTES;
use crate::base::tree::{Node, is_xml_char, json, xml};
use crate::failure::{Checked, Failure, abridged};
use crate::terms::System;
use crate::terms::higher_order::operator::Infix;
use codec::{Codec, El, Many, Opt, Own, Reader, Shape, Tree, Writer};
use first_order::model::{TrsDisproof, TrsInput, TrsProof};
use macros::tree;
use std::ops::RangeInclusive;
use std::sync::Arc;
use tables::Tables;

/// The form of a list of texts: an `outer` element with an `inner` one for each.
const fn texts(outer: &'static str, inner: &'static str) -> Opt<El<Many<El<Own>>>> {
    Opt(El(outer, Many(El(inner, Own))))
}

tree! {
    pub union Input { FirstOrder(TrsInput), HigherOrder(higher_order::syntax::Input) }

    pub union Proof {
        Terminates(TrsProof),
        Loops(TrsDisproof),
        HigherOrderTerminates(higher_order::model::Proof),
        HigherOrderLoops(higher_order::model::Disproof),
    }

    pub enum Property in "property" { Termination = "termination" }

    pub enum Claim in "answer" { Yes = "yes", No = "no" }

    /// No check depends on these.
    pub struct Information = "metaInformation" {
        input: Option<Vec<Arc<str>>> = texts("inputInfos", "inputInfo"),
        tool: Option<Vec<Arc<str>>> = texts("toolInfos", "toolInfo"),
        competition: Option<Arc<str>> = Opt(El("competitionInfo", Own)),
        further: Option<Vec<Arc<str>>> = texts("furtherInfos", "furtherInfo"),
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    /// Without it, the certificate is about the first-order problem that it is shown.
    pub input: Option<Input>,
    pub claim: Option<Claim>,
    pub proof: Proof,
    pub information: Option<Information>,
}

const ROOT: &str = "certificationProblem";
const CPF_VERSION: &str = "3.0";
/// The versions of the higher-order extension that are read.
const EXTENSION_VERSIONS: RangeInclusive<usize> = 1..=2;
const VERSION: El<Own> = El("cpfVersion", Own);
const INPUT: Opt<El<Own>> = Opt(El("input", Own));
const PROOF: El<Own> = El("proof", Own);
const SHA256: &str = "sha256:";

impl Proof {
    pub fn answer(&self) -> Answer {
        match self {
            Self::Terminates(_) | Self::HigherOrderTerminates(_) => Answer::Yes,
            Self::Loops(_) | Self::HigherOrderLoops(_) => Answer::No,
        }
    }

    /// The least version of the higher-order extension in which it can be written.
    fn extension_version(&self) -> usize {
        match self {
            Self::HigherOrderTerminates(proof) => proof.version(),
            Self::HigherOrderLoops(higher_order::model::Disproof::PolymorphicLoop { .. }) => 2,
            Self::Terminates(_) | Self::Loops(_) | Self::HigherOrderLoops(_) => 1,
        }
    }
}

impl Certificate {
    /// The certificate of `system`, which was read from a file with this `sha256`.
    pub fn new(system: &System, sha256: Option<&str>, proof: Proof) -> Self {
        let input = Some(match system {
            System::FirstOrder(rules) => Input::FirstOrder(TrsInput { rules: rules.clone() }),
            System::HigherOrder(system) => Input::HigherOrder(higher_order::syntax::Input::of(
                system,
                proof.extension_version(),
            )),
        });
        let claim = Some(if proof.answer() == Answer::Yes { Claim::Yes } else { Claim::No });
        let information = Some(Information {
            input: sha256.map(|hash| vec![format!("{SHA256}{hash}").into()]),
            tool: Some(vec!["finis".into(), concat!("version ", env!("CARGO_PKG_VERSION")).into()]),
            competition: None,
            further: operator_declarations(system),
        });
        Self { input, claim, proof, information }
    }

    /// The SHA-256 of the rule file, if one is recorded.
    pub fn sha256(&self) -> Option<&str> {
        self.information.as_ref()?.input.as_ref()?.iter().find_map(|info| info.strip_prefix(SHA256))
    }

    /// The operators that are recorded, each with its symbol's name.
    pub fn operators(&self) -> impl Iterator<Item = (Infix, &str)> {
        let further =
            self.information.iter().filter_map(|information| information.further.as_ref());
        further.flatten().filter_map(|text| Infix::of_declaration(text))
    }

    /// Reads XML or JSON.
    pub fn parse(bytes: &[u8]) -> Checked<Self> {
        let unreadable = |reason: &str, is_past_limit: bool| match is_past_limit {
            true => Failure::Limit(abridged(reason)),
            false => Failure::Unsupported(abridged(reason)),
        };
        let text =
            decode::text(bytes).map_err(|reason| unreadable(&reason, bytes.len() > MAX_BYTES))?;
        let root = if text.trim_start().starts_with('{') {
            json::parse(&text).map_err(|error| {
                unreadable(&format!("the JSON cannot be read: {error}"), error.is_past_limit)
            })?
        } else {
            xml_root(&text).map_err(|xml::Malformed { at, reason, is_past_limit }| {
                let (line, column) = line_and_column(&text, at);
                let place = format!("line {line}, column {column}");
                unreadable(&format!("the XML cannot be read at {place}: {reason}"), is_past_limit)
            })?
        };
        check_versions(&root)?;
        let certificate = Reader::of(&root, &mut Tables::default()).element(ROOT, |from| {
            let _: Arc<str> = VERSION.read(from)?;
            Tables::read(from)?;
            let input = INPUT.read(from)?;
            let _: Option<Property> = Opt(Own).read(from)?;
            let claim = Opt(Own).read(from)?;
            let proof = PROOF.read(from)?;
            Ok(Self { input, claim, proof, information: Opt(Own).read(from)? })
        })?;
        let needed = certificate.proof.extension_version();
        if matches!(&certificate.input, Some(Input::HigherOrder(input)) if input.version < needed) {
            return Err(Failure::Unsupported(format!("the proof needs extensionVersion {needed}")));
        }
        Ok(certificate)
    }

    pub fn to_tree(&self) -> Node<'static> {
        let mut writer = Writer::default();
        writer.element(ROOT, |to| {
            INPUT.write(&self.input, to);
            Property::Termination.write(to);
            Opt(Own).write(&self.claim, to);
            PROOF.write(&self.proof, to);
            Opt(Own).write(&self.information, to);
            // Only now is it known what the tables hold.
            let rest = to.take();
            VERSION.write(&Arc::<str>::from(CPF_VERSION), to);
            Tables::write(to);
            to.extend(rest);
        });
        writer.take().remove(0)
    }

    pub fn shape() -> Shape {
        let content = vec![
            Codec::<Arc<str>>::shape(&VERSION),
            Tables::shape(),
            Codec::<Option<Input>>::shape(&INPUT),
            Codec::<Option<Property>>::shape(&Opt(Own)),
            Codec::<Option<Claim>>::shape(&Opt(Own)),
            Codec::<Proof>::shape(&PROOF),
            Codec::<Option<Information>>::shape(&Opt(Own)),
        ];
        Shape::Element(ROOT, Box::new(Shape::Sequence(content)))
    }
}

/// The author's operators, if there are any, so that the proof can be shown with them.
fn operator_declarations(system: &System) -> Option<Vec<Arc<str>>> {
    let System::HigherOrder(system) = system else { return None };
    let mut declarations = Vec::new();
    for (infix, name) in system.signature.operators() {
        // XML cannot hold every sign.
        if infix.sign.chars().all(is_xml_char) {
            declarations.push(format!("{infix} {name}").into());
        }
    }
    (!declarations.is_empty()).then_some(declarations)
}

/// The root of an XML certificate. CPF has no attributes, but for a pointer to its schema.
fn xml_root(text: &str) -> Result<Node<'_>, xml::Malformed> {
    let xml::Document { root, attributes } = xml::parse(text)?;
    let is_pointer = |name: &str| name.starts_with("xmlns:") || name.starts_with("xsi:");
    for xml::Attribute { owner, name, .. } in attributes {
        if owner != root.at || !is_pointer(&name) {
            let reason = format!("the attribute {name} is not supported");
            return Err(xml::Malformed::new(owner, reason));
        }
    }
    Ok(root)
}

/// Looks at the versions before all else, since another version may have any content.
fn check_versions(root: &Node) -> Checked {
    let unsupported = |what: &str, version: &str| {
        Err(Failure::Unsupported(abridged(&format!("{what} {version} is not supported"))))
    };
    if let Some(version) = text_at(root, &["cpfVersion"])
        && version.split('.').next() != Some("3")
    {
        return unsupported("cpfVersion", version);
    }
    if let Some(version) = text_at(root, &["input", "higherOrderInput", "extensionVersion"])
        && !version.parse().is_ok_and(|number| EXTENSION_VERSIONS.contains(&number))
    {
        return unsupported("extensionVersion", version);
    }
    Ok(())
}

/// The text of the element that a `path` of tags leads to.
fn text_at<'n>(mut node: &'n Node, path: &[&str]) -> Option<&'n str> {
    for tag in path {
        node = node.children().iter().find(|child| child.tag == *tag)?;
    }
    Some(node.text().trim())
}
