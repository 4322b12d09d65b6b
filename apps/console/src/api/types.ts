/**
 * Short names for the API's answers. `npm run api-types` makes `generated.d.ts` from the OpenAPI document, and
 * `npm run typecheck` runs it first. Times are ISO 8601.
 */
import type { paths } from './generated';

type Json<Responses> = {
  [Status in keyof Responses & (200 | 201)]: Responses[Status] extends { content: { 'application/json': infer Body } }
    ? Body
    : never;
}[keyof Responses & (200 | 201)];

/** What a route answers on success. */
export type Answer<
  Path extends keyof paths,
  Method extends 'get' | 'post' | 'put' | 'patch' = 'get',
> = paths[Path][Method] extends { responses: infer Responses } ? Json<Responses> : never;

/** One item of a list. */
export type Item<Path extends keyof paths> = Answer<Path> extends { items: (infer One)[] } ? One : never;

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** Of a receipt, or of the problem document for a refused file. */
export type RowError = Receipt['errors'][number] & { column?: string | null };

export type Grant = Pick<Item<'/v1/tokens'>, 'id' | 'name' | 'role' | 'sites' | 'createdAt'>;
export type Person = Item<'/v1/people'>;

export type CouplingType = Item<'/v1/catalogue'>;
export type TypeField = CouplingType['requires'][number];
export type CatalogueSize = Item<'/v1/catalogue/{type}'>;

export type Coupling = Item<'/v1/couplings'>;
export type Version = Item<'/v1/couplings/{id}/versions'>;
export type Configuration = Version['configuration'];
export type FleetImport = Answer<'/v1/couplings/import', 'post'>;
export type Site = Item<'/v1/sites'>;

export type Receipt = Answer<'/v1/couplings/{id}/readings', 'post'>;
export type FileReceipt = Answer<'/v1/readings/import', 'post'>;
export type Voided = Item<'/v1/couplings/{id}/readings/void'>;
export type Summary = Extract<Answer<'/v1/couplings/{id}/readings'>, { bucketS: unknown }>;
export type Bucket = NonNullable<Summary['items'][number]['torqueNm']>;

export type LimitDescription = Item<'/v1/rules'>['limits'][number];
export type Alert = Item<'/v1/alerts'>;
export type AlertGroup = Item<'/v1/alerts/summary'>;
export type Job = Item<'/v1/jobs'>;
export type Disengagement = Item<'/v1/disengagements'>;
export type Trace = Answer<'/v1/disengagements/{id}'>['trace'];
