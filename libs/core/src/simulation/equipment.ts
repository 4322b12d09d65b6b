import { configurationSchema, parseConfiguration, resolveConfiguration, type Equipment } from '../configuration';

/** A simulated coupling is configured as a user's is, and gets the same limits. */
export function equipmentOf(configuration: Record<string, unknown>): Equipment {
  const known = Object.entries(configuration).filter(([field]) => field in configurationSchema.shape);
  const parsed = parseConfiguration('simulated', { site: 'simulated', ...Object.fromEntries(known) });
  return resolveConfiguration(parsed.configuration).equipment;
}
