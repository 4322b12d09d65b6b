import { describeType, listTypes, type TypeDescription, type TypeSummary } from '@cw/core/catalogue/index';
import { InvalidInput } from '@cw/core/invalid-input';
import type { Page } from '@cw/store/database/pages';
import { Controller, Param } from '@nestjs/common';
import { pageSchema } from '../http/lists';
import { Problem } from '../http/problems';
import { Route } from '../http/route';
import { typeSchema, typeWithSizesSchema } from './catalogue.schemas';

@Controller('v1/catalogue')
export class CatalogueController {
  @Route('GET', '', { needs: 'read', summary: 'The types of coupling', answers: pageSchema(typeSchema) })
  types(): Page<TypeSummary> {
    return { items: listTypes(), nextCursor: null };
  }

  @Route('GET', ':type', {
    needs: 'read',
    summary: "The sizes of one type, with the maker's figures",
    answers: typeWithSizesSchema,
  })
  sizes(@Param('type') type: string): TypeDescription & { nextCursor: null } {
    try {
      return { ...describeType(type), nextCursor: null };
    } catch (error) {
      throw error instanceof InvalidInput ? new Problem(404, error.message) : error;
    }
  }
}
