/** The fields whose column the import form asks for. */
export const MAPPED_FIELDS: Record<string, string> = {
  id: 'Id',
  site: 'Site',
  type: 'Type',
  size: 'Size',
  name: 'Name',
  serialNumber: 'Serial number',
  installedAt: 'Installed',
  setpointNm: 'Setpoint (Nm)',
  loadDirections: 'Load directions',
};

/** A field of a configuration in words: `duty.powerKw` is `Power (kW)`. */
export function fieldLabel(path: string): string {
  const name = path.replace(/^\w+\./, '');
  const known = MAPPED_FIELDS[path];
  if (known) return known;
  const [, stem, unit] = /^(.*?)(?:At|(Nm|N|Kw|Rpm|Mm|Deg|S|Percent|Days|Hz))?$/.exec(name) ?? [];
  const words = stem.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const shown = unit && ({ Nm: 'Nm', N: 'N', Kw: 'kW', Hz: 'Hz', Percent: '%', Deg: '°' }[unit] ?? unit.toLowerCase());
  return words.charAt(0).toUpperCase() + words.slice(1) + (shown ? ` (${shown})` : '');
}
