export type { Equipment } from '../equipment/equipment';
export { DEFAULTS, type LimitName, type Limits } from '../equipment/limits';
export { parseConfiguration, type ParsedConfiguration } from './parse';
export { resolveConfiguration, type ResolvedConfiguration } from './resolve';
export { configurationSchema, identifierSchema, type Configuration } from './schema';
