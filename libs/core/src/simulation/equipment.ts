import { parseConfiguration, resolveConfiguration, type Equipment } from '../configuration';

/** A simulated coupling is configured as a user's is, and gets the same limits. */
export function equipmentOf(configuration: Record<string, unknown>): Equipment {
  const parsed = parseConfiguration('simulated', { site: 'simulated', ...configuration });
  return resolveConfiguration(parsed.configuration).equipment;
}
