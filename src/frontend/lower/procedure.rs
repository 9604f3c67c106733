//! Recursive and shared functions, which are lowered once each and called, not inlined.

use super::{Frame, Lowerer, Place, Value};
use crate::frontend::flow::{CallSite, Identity, Procedure, ProcedureId, StepKind};
use crate::frontend::tree::{Body, CType, FunctionId};
use crate::program::{Expression, VariableId};

/// The variables through which a procedure is called.
///
/// A struct is passed by its address, and returned through an address that is passed last.
#[derive(Clone)]
pub struct Interface {
    id: ProcedureId,
    parameters: Vec<Place>,
    result: Option<Place>,
}

impl Lowerer<'_> {
    fn interface(&mut self, function: FunctionId, body: &Body) -> Interface {
        if let Some(known) = self.interfaces.get(&function) {
            return known.clone();
        }
        let id = ProcedureId(self.flow.procedures.len());
        let context = self.new_context(function, Some(id));
        let mut parameters = Vec::new();
        for &parameter in &body.parameters {
            let identity = Identity { context: Some(context), ..self.identity(parameter) };
            parameters.push(match &self.unit[parameter].ty {
                ty if ty.is_scalar() => self.variable(ty, identity),
                _ => Place::Pointer(self.pointer_variable(identity)),
            });
        }
        let name = Some(format!("{}.$result", self.unit[function].name));
        let identity = Identity { name, ..Identity::temporary(context) };
        let ty = &self.unit[function].signature.result;
        if let CType::Record(_) = ty {
            parameters.push(Place::Pointer(self.pointer_variable(identity.clone())));
        }
        let result = ty.is_scalar().then(|| self.variable(ty, identity));
        let (entry, exit) = (self.flow.fresh(), self.flow.fresh());
        let variables = parameters.iter().flat_map(|place| self.variables(place)).collect();
        self.flow.procedures.push(Procedure { context, entry, exit, parameters: variables });
        self.flow[exit].kind =
            StepKind::Return(result.iter().flat_map(|place| self.variables(place)).collect());
        self.pending_procedures.push(function);
        self.interfaces.entry(function).or_insert(Interface { id, parameters, result }).clone()
    }

    pub(super) fn variables(&self, place: &Place) -> Vec<VariableId> {
        match *place {
            Place::Number(variable) => vec![variable],
            Place::Pointer(pointer) => self.memory[pointer].components.to_vec(),
            Place::Memory(_) => Vec::new(),
        }
    }

    /// A temporary of the caller that a variable of the procedure is copied to or from.
    fn counterpart(&mut self, place: &Place) -> Place {
        let identity = Identity::temporary(self.frame.context);
        match *place {
            Place::Number(variable) => {
                Place::Number(self.flow.local(self.flow[variable].ty, identity))
            }
            Place::Pointer(pointer) => {
                let temporary = self.pointer_variable(identity);
                self.memory.links.push((temporary, pointer));
                Place::Pointer(temporary)
            }
            Place::Memory(_) => place.clone(),
        }
    }

    pub(super) fn call_procedure(
        &mut self,
        function: FunctionId,
        body: &Body,
        mut values: Vec<Value>,
    ) -> Value {
        if self.recursive.contains(&function) {
            self.assume_if_reached("Recursion never overflows the stack.");
        }
        let interface = self.interface(function, body);
        let ty = &self.unit[function].signature.result;
        let record = matches!(ty, CType::Record(_)).then(|| self.temporary(ty));
        values.extend(record.as_ref().map(|record| self.read(record, ty)));
        let mut arguments: Vec<Expression> = Vec::new();
        for (parameter, value) in interface.parameters.iter().zip(values) {
            let temporary = self.counterpart(parameter);
            self.write(&temporary, &CType::INT, value);
            arguments.extend(
                self.variables(&temporary).into_iter().map(|variable| self.flow.value(variable)),
            );
        }
        let result = interface.result.map(|result| self.counterpart(&result));
        let targets = result.iter().flat_map(|place| self.variables(place)).collect();
        let site = CallSite { procedure: interface.id, arguments, targets };
        self.flow.append(|next| StepKind::Call(Box::new(site), next));
        self.resume_jump_after_procedure();
        result.or(record).map_or(Value::Void, |place| self.read(&place, ty))
    }

    pub(super) fn procedure(&mut self, function: FunctionId) {
        let Some(body) = self.unit[function].body.as_deref() else { return };
        let Interface { id, parameters, result } = self.interface(function, body);
        let Procedure { context, entry, exit, .. } = self.flow[id];
        self.flow.reopen(entry);
        self.flow.position = self.unit[function].position;
        self.flow.append(StepKind::Jump);
        let mut frame = Frame { result: result.clone(), ..Frame::new(body, context) };
        if let Some(record) = parameters.get(body.parameters.len()) {
            frame.result = Some(Place::Memory(self.read(record, &CType::Void).address()));
        }
        let mut copied = Vec::new();
        for (&parameter, place) in body.parameters.iter().zip(parameters) {
            let declaration = &self.unit[parameter];
            if declaration.ty.is_scalar() && !declaration.is_addressed {
                self.mark_declared(&place);
                frame.places.insert(parameter, place);
            } else {
                copied.push((parameter, self.read(&place, &declaration.ty)));
            }
        }
        let unwound = self.in_frame(frame, copied);
        self.return_by_jump(unwound, result, exit);
        self.flow.jump(exit);
    }
}
