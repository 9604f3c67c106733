//! Names the variables of an object after the members that they hold.

use super::region::Region;
use crate::frontend::flow::Identity;
use crate::frontend::flow::operation::Object;
use crate::frontend::tree::{Bits, CType, Length};
use crate::program::{DataModel, Type};

pub struct Namer<'a> {
    pub object: &'a Object,
    pub is_multiple: bool,
    pub model: DataModel,
}

impl Namer<'_> {
    pub fn identity(&self, region: &Region, cell: usize, held: Type) -> Identity {
        let (mut ty, mut offset) = (&self.object.ty, region.origin + region.granule * cell as Bits);
        let is_scalar = region.separate_cells.is_some();
        let (mut name, mut source, mut dimensions) = (String::new(), String::new(), 0);
        let block = CType::Array(ty.clone().into(), Length::Unknown);
        if self.object.identity.declaration.is_none()
            && ty.size(self.model) != Some(self.object.unit)
        {
            ty = &block;
        }
        loop {
            if let CType::Array(element, _) = ty {
                let size = element.size_factors(self.model).map_or(1, |(size, _)| size.max(1));
                if is_scalar {
                    name += &format!(".{}", offset / size);
                    source += &format!("[{}]", offset / size);
                }
                (ty, offset, dimensions) = (element, offset % size, dimensions + 1);
            } else if let Some(member) = ty
                .layout()
                .and_then(|layout| layout.members.iter().rfind(|member| member.offset <= offset))
            {
                let own = member.name.as_ref().map_or(String::new(), |own| format!(".{own}"));
                (name, source) = (name + &own, source + &own);
                (ty, offset) = (&member.ty, offset - member.offset);
            } else {
                break;
            }
        }
        let is_exact =
            offset == 0 && (ty.machine() == Some(held) || held.representation().is_none());
        let is_plain_array = dimensions == 1
            && name.is_empty()
            && region.origin == 0
            && region.stride == region.granule;
        let is_denoted = is_exact && !self.is_multiple && (is_scalar || is_plain_array);
        let whole = &self.object.identity;
        Identity {
            name: whole.name.as_ref().map(|whole| format!("{whole}{name}")),
            source: whole
                .source
                .as_ref()
                .filter(|_| is_denoted)
                .map(|whole| format!("{whole}{source}")),
            notation: if is_exact { ty.notation() } else { Default::default() },
            ..whole.clone()
        }
    }
}
