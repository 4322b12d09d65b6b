import { fields, oneOf, text } from '@cw/core/input/fields';
import { toIso } from '@cw/core/time';
import { principalOf, type Person } from '@cw/store/people/person';
import { z } from 'zod';
import { Problem } from '../http/problems';
import { grantSchema } from '../tokens/tokens.controller';
import { passwordSchema } from './passwords';

export const nameSchema = text(100)
  .trim()
  .regex(/^[^\p{Cc}\p{Cf}]+$/u, 'must be 1 to 100 characters, none of them invisible');

export const newPerson = fields({
  name: nameSchema,
  password: passwordSchema,
  role: oneOf(['viewer', 'operator', 'planner', 'engineer', 'admin']),
  sites: grantSchema.shape.sites,
});
export type NewPersonRequest = z.infer<typeof newPerson>;

export const personChange = fields(newPerson.omit({ name: true }).partial().shape);
export type PersonChangeRequest = z.infer<typeof personChange>;

export const personSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: newPerson.shape.role,
  sites: z.array(z.string()).nullable(),
  createdAt: z.iso.datetime(),
});
export type PersonView = z.infer<typeof personSchema>;

export function personView(person: Person): PersonView {
  return {
    ...principalOf(person),
    id: person.id,
    role: person.role as PersonView['role'],
    createdAt: toIso(person.createdAt),
  };
}

export function nameTaken(): Problem {
  return new Problem(409, 'name is taken, in this or another letter case. Choose another.', { field: 'name' });
}
