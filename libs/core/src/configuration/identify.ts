import type { CatalogueSize, CouplingType } from '../catalogue/coupling-type';
import { findSize, findType } from '../catalogue/lookup';
import { quoted } from '../input/nearest';
import { InvalidInput } from '../invalid-input';

export interface Identity {
  type: CouplingType;
  size: CatalogueSize;
}

/** mayr writes size / type / bores, and may leave a bore empty. */
const ORDER_NUMBER = /^(\d{1,2})\s*\/\s*(\d{3}\.\d{3}\.\d)\s*(?:\/[\s\d.,]*){0,3}$/;

export function identityOf(typeName: string, size: string | undefined): Identity {
  const type = findType(typeName);
  return { type, size: type.family === 'custom' ? { size: size ?? '' } : findSize(type, size) };
}

/** Finds the coupling that type and size, or a mayr order number in any of the three fields, name. */
export function identify(names: {
  type?: string;
  size?: string | number;
  orderNumber?: string;
}): Identity & { orderNumber?: string } {
  const [type, size, stated] = [names.type, names.size, names.orderNumber].map(
    (name) => String(name ?? '').trim() || undefined,
  );
  if (stated && !ORDER_NUMBER.test(stated)) {
    throw new InvalidInput(
      'orderNumber',
      `orderNumber ${quoted(stated)} is not a mayr order number such as 9 / 435.504.5 / 110 / 130 / 45. Give type and size in its place.`,
    );
  }
  const sizeIsFreeText = type?.toLowerCase() === 'custom';
  const orderNumber = [stated, type, sizeIsFreeText ? undefined : size].find((name) => name && ORDER_NUMBER.test(name));
  if (!orderNumber) {
    if (type) return identityOf(type, size);
    throw new InvalidInput('type', 'type is required: a type of the catalogue, such as LX-SE or TTXs, or custom.');
  }

  const [, orderedSize, orderedType] = ORDER_NUMBER.exec(orderNumber) ?? [];
  const ordered = identityOf(orderedType, orderedSize);
  const contradiction = (field: string, value: string): InvalidInput =>
    new InvalidInput(
      field,
      `${field} ${quoted(value)} contradicts the order number ${orderNumber}. Give only one of them.`,
    );
  if (type && type !== orderNumber && findType(type) !== ordered.type) throw contradiction('type', type);
  if (size && size !== orderNumber && findSize(ordered.type, size) !== ordered.size) throw contradiction('size', size);
  return { ...ordered, orderNumber };
}
