ALTER TABLE "alerts" ADD "detail" JSON, ADD "monitoring" BOOLEAN NOT NULL DEFAULT false;
UPDATE "alerts" SET "monitoring" = true WHERE "kind" = 'silent';

-- A disengagement follows from its trip alert, so that alert holds the evidence.
UPDATE "alerts" a SET "detail" = json_build_object('evidence', coalesce((
    SELECT d."evidence" FROM "disengagements" d WHERE d."couplingId" = a."couplingId" AND d."at" = a."raisedAt"
    ORDER BY d."withdrawn" LIMIT 1), 'torque'))
  WHERE a."kind" = 'trip';
