export type { Equipment } from './limits';
export { DEFAULTS, type LimitName, type Limits } from './limits';
export { parseConfiguration, type ParsedConfiguration } from './parse';
export { resolveConfiguration, type ResolvedConfiguration } from './resolve';
export { configurationSchema, identifierSchema, type Configuration } from './schema';
