ALTER TABLE "wear_watches" ADD COLUMN "doubts" DOUBLE PRECISION[];

CREATE INDEX "alerts_with_doubts" ON "alerts" ("couplingId", "closedAt")
  WHERE "kind" = 'sensor-fault' AND "detail" IS NOT NULL AND NOT "withdrawn";
