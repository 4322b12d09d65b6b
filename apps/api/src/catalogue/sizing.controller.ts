import * as sizing from '@cw/core/sizing/index';
import { Body, Controller } from '@nestjs/common';
import { Route } from '../http/route';
import * as answers from './sizing.schemas';

/** Calculations only: nothing is stored. */
@Controller('v1/sizing')
export class SizingController {
  @Route('POST', 'safety', { needs: 'read', summary: 'Size a safety coupling', answers: answers.safetyAnswerSchema })
  safety(@Body({ schema: sizing.safetySizingSchema }) request: sizing.SafetySizingRequest): sizing.SafetySizing {
    return sizing.sizeSafety(request);
  }

  @Route('POST', 'gear', { needs: 'read', summary: 'Size a gear coupling', answers: answers.gearAnswerSchema })
  gear(@Body({ schema: sizing.gearSizingSchema }) request: sizing.GearSizingRequest): sizing.GearSizing {
    return sizing.sizeGear(request);
  }

  @Route('POST', 'drum', { needs: 'read', summary: 'Size a drum coupling', answers: answers.drumAnswerSchema })
  drum(@Body({ schema: sizing.drumSizingSchema }) request: sizing.DrumSizingRequest): sizing.DrumSizing {
    return sizing.sizeDrum(request);
  }

  @Route('POST', 'eas', {
    needs: 'read',
    summary: 'Size EAS elements or an EAS clutch',
    answers: answers.easAnswerSchema,
  })
  eas(@Body({ schema: sizing.easSizingSchema }) request: sizing.EasSizingRequest): sizing.EasSizing {
    return sizing.sizeEas(request);
  }

  @Route('POST', 'hub', { needs: 'read', summary: "Size a hub's key and shrink fit", answers: answers.hubAnswerSchema })
  hub(@Body({ schema: sizing.hubSizingSchema }) request: sizing.HubSizingRequest): sizing.HubSizing {
    return sizing.sizeHub(request);
  }
}
