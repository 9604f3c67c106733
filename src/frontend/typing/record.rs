//! Structs and unions, laid out as the System V ABI for x86 says.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use lang_c::ast::{self, SpecifierQualifier, StructDeclaration, StructKind, TypeSpecifier};
use lang_c::span::Node;

use super::claims::Definition;
use super::specifier::Specifiers;
use super::{Checker, Qualified, Result};
use crate::frontend::limits;
use crate::frontend::source::Attribute;
use crate::frontend::tree::{
    BYTE, Bits, CType, Integer, Layout, Length, Member, Qualifiers, Record,
};
use crate::program::DataModel;

/// A member before it has a place.
struct Field {
    name: Option<String>,
    ty: CType,
    qualifiers: Qualifiers,
    bit_width: Option<u8>,
    attributes: Vec<Attribute>,
    /// See [`Definition::is_shaped`].
    is_shaped: bool,
}

impl Checker<'_> {
    pub(super) fn record(&mut self, node: &Node<ast::StructType>) -> Result<CType> {
        let ty = self.tagged(&node.node, node.node.declarations.is_some());
        let Some(declarations) = &node.node.declarations else { return Ok(ty) };
        let attributes = self.attributes_of_definition(node.span);
        let mut fields = Vec::new();
        for declaration in declarations {
            match &declaration.node {
                StructDeclaration::Field(field) => fields.extend(self.fields(field)?),
                StructDeclaration::StaticAssert(assertion) => self.static_assertion(assertion)?,
            }
        }
        let is_union = node.node.kind.node == StructKind::Union;
        // A `typeof` may bring along the alignment of a typedef.
        let is_shaped = !attributes.is_empty()
            || fields.iter().any(|field| field.is_shaped)
            || self.source.text[node.span.start..node.span.end].contains("typeof");
        let (span, is_in_function) = (node.span, self.function.is_some());
        self.definitions.push(Definition { ty: ty.clone(), span, is_in_function, is_shaped });
        let layout = lay_out(fields, is_union, &attributes, self.model);
        match &ty {
            CType::Record(record) if record.layout.set(layout).is_ok() => Ok(ty),
            _ => self.invalid(node.span, format!("`{ty}` is defined twice")),
        }
    }

    /// `struct s;` declares a new type, even if an outer scope has one of that tag.
    pub(super) fn declare_tag(&mut self, declaration: &ast::Declaration) {
        if let ([only], []) = (&declaration.specifiers[..], &declaration.declarators[..])
            && let ast::DeclarationSpecifier::TypeSpecifier(specifier) = &only.node
            && let ast::TypeSpecifier::Struct(record) = &specifier.node
        {
            self.tagged(&record.node, true);
        }
    }

    /// The type that the tag already has, or else a new incomplete one.
    fn tagged(&mut self, node: &ast::StructType, hides_outer: bool) -> CType {
        let tag = node.identifier.as_ref().map(|tag| tag.node.name.clone());
        let searched = if hides_outer { 1 } else { usize::MAX };
        if let Some(known) =
            self.scopes().take(searched).find_map(|scope| scope.tags.get(tag.as_ref()?))
        {
            return known.clone();
        }
        let is_union = node.kind.node == StructKind::Union;
        let ty = CType::Record(Rc::new(Record {
            tag: tag.clone(),
            is_union,
            layout: OnceCell::new(),
            is_used: Cell::new(false),
            may_have_room: Cell::new(false),
            class: Cell::new(None),
        }));
        if let Some(tag) = tag {
            self.scope().tags.insert(tag, ty.clone());
        }
        ty
    }

    fn fields(&mut self, node: &Node<ast::StructField>) -> Result<Vec<Field>> {
        let specifiers = self.qualifiers(&node.node.specifiers)?;
        let is_untagged_record = |specifier: &Node<SpecifierQualifier>| {
            matches!(&specifier.node, SpecifierQualifier::TypeSpecifier(word)
                if matches!(&word.node, TypeSpecifier::Struct(inner) if inner.node.identifier.is_none()))
        };
        if node.node.declarators.is_empty() && node.node.specifiers.iter().any(is_untagged_record) {
            // gcc can only be asked about an anonymous member as a part of its record.
            let inner = self.definitions.last_mut();
            let is_shaped = inner.is_some_and(|inner| std::mem::take(&mut inner.is_shaped));
            let Specifiers { base: Qualified { ty, qualifiers }, attributes, .. } = specifiers;
            let is_shaped = is_shaped || qualifiers.is_atomic || !attributes.is_empty();
            return Ok(vec![Field {
                name: None,
                ty,
                qualifiers,
                bit_width: None,
                attributes,
                is_shaped,
            }]);
        }
        node.node.declarators.iter().map(|field| self.field(&specifiers, field)).collect()
    }

    fn field(&mut self, base: &Specifiers, node: &Node<ast::StructDeclarator>) -> Result<Field> {
        let declared = self.declarator(base, node.node.declarator.as_ref())?;
        let (Qualified { ty, qualifiers }, mut attributes) =
            (declared.qualified, declared.attributes);
        let after_width = self.take_attributes(node.span.start..node.span.end);
        let ty = self.attributed(ty, &after_width);
        attributes.extend(after_width);
        let element = ty.innermost();
        let is_sized = element.size(self.model).is_some() || element.is_opaque();
        if !is_sized || matches!(element, CType::Void | CType::Function(_)) {
            return self.invalid(node.span, format!("a member has the incomplete type `{ty}`"));
        }
        let written = node.node.bit_width.as_ref().map(|width| self.integer_constant(width));
        let bit_width = match (written.transpose()?, &ty) {
            (None, _) => None,
            (Some(width), CType::Integer(integer))
                if (0..=integer.width.into()).contains(&width) =>
            {
                Some(width as u8)
            }
            _ if ty.is_opaque() => None,
            _ => return self.invalid(node.span, "this bit-field has an invalid type or width"),
        };
        let is_shaped = bit_width.is_some()
            || qualifiers.alignment.is_some()
            || qualifiers.is_atomic
            || !attributes.is_empty();
        Ok(Field { name: declared.name, ty, qualifiers, bit_width, attributes, is_shaped })
    }
}

fn lay_out(
    fields: Vec<Field>,
    is_union: bool,
    attributes: &[Attribute],
    model: DataModel,
) -> Option<Layout> {
    let alignment = requested_alignment(attributes)?;
    let mut layout = Layout { members: Vec::new(), size: 0, alignment, depth: 1 };
    for field in fields {
        let size = match &field.ty {
            CType::Array(_, Length::Unknown) => 0,
            ty => ty.size(model)?,
        };
        let start = if is_union { 0 } else { layout.size };
        let (offset, alignment) = place(&field, size, start, attributes, model)?;
        layout.size = layout.size.max(offset + field.bit_width.map_or(size, Bits::from));
        let ty = match (field.bit_width, field.ty) {
            (Some(_), _) if field.name.is_none() => continue,
            (Some(width @ 1..), CType::Integer(integer)) => {
                CType::Integer(Integer { width, ..integer })
            }
            (_, ty) => ty,
        };
        layout.alignment = layout.alignment.max(alignment);
        layout.depth = layout.depth.max(ty.depth() + 1);
        layout.members.push(Member {
            name: field.name,
            ty,
            qualifiers: field.qualifiers,
            offset,
            is_bit_field: field.bit_width.is_some(),
        });
    }
    layout.size = round_up(layout.size, layout.alignment);
    let is_modelled = !attributes.iter().any(|found| matches!(found, Attribute::Unknown(_)))
        && layout.depth <= limits::TYPE_DEPTH
        && layout.size / BYTE <= i64::MAX.into();
    is_modelled.then_some(layout)
}

/// The offset of a field that may begin at `start`, and the alignment that it asks of its record.
fn place(
    field: &Field,
    size: Bits,
    start: Bits,
    record: &[Attribute],
    model: DataModel,
) -> Option<(Bits, Bits)> {
    let natural = match field.qualifiers {
        Qualifiers { alignment: Some(bytes), .. } => Bits::from(bytes) * BYTE,
        Qualifiers { is_atomic: true, .. } => field.ty.atomic_alignment(model)?,
        _ => field.ty.alignment(model)?,
    };
    let is_packed = record.iter().chain(&field.attributes).any(|found| *found == Attribute::Packed);
    let pack = record.iter().find_map(|attribute| match attribute {
        Attribute::Pack(bytes) => bytes.map(|bytes| Bits::from(bytes) * BYTE),
        _ => None,
    });
    let requested = requested_alignment(&field.attributes)?;
    let alignment =
        requested.max(if is_packed { BYTE } else { natural }).min(pack.unwrap_or(Bits::MAX));
    let offset = match field.bit_width.map(Bits::from) {
        Some(0) => round_up(start, natural),
        Some(_) if requested > BYTE && requested < natural => return None,
        Some(_) if requested > BYTE => round_up(start, alignment),
        Some(width) if is_packed || pack.is_some() || start % natural + width <= size => start,
        _ => round_up(start, alignment),
    };
    Some((offset, alignment))
}

fn requested_alignment(attributes: &[Attribute]) -> Option<Bits> {
    attributes.iter().try_fold(BYTE, |alignment, attribute| match attribute {
        Attribute::Aligned(bytes) => Some(alignment.max(Bits::from((*bytes)?) * BYTE)),
        _ => Some(alignment),
    })
}

fn round_up(offset: Bits, alignment: Bits) -> Bits {
    (offset + alignment - 1) / alignment * alignment
}

/// The indices that lead to a member, through any anonymous members that hold it.
pub fn member_path(ty: &CType, name: &str) -> Option<Vec<usize>> {
    ty.layout()?.members.iter().enumerate().find_map(|(index, member)| match &member.name {
        Some(own) => (own == name).then(|| vec![index]),
        None => Some([vec![index], member_path(&member.ty, name)?].concat()),
    })
}
