CREATE TABLE "judging" (
  "couplingId" TEXT NOT NULL,
  "rules" JSON,
  "setAsideAfter" DOUBLE PRECISION,
  CONSTRAINT "judging_pkey" PRIMARY KEY ("couplingId"),
  CONSTRAINT "judging_couplingId_fkey" FOREIGN KEY ("couplingId") REFERENCES "couplings" ("id")
    ON DELETE RESTRICT ON UPDATE CASCADE
);
CREATE INDEX "judging_set_aside" ON "judging" ("couplingId") WHERE "setAsideAfter" IS NOT NULL;

-- What is stored so far was found by these rules.
INSERT INTO "judging" ("couplingId", "rules")
  SELECT "id", '{"fingerprint": "0.1.0", "upgradedAt": 0, "ruleStarts": {}, "ruleIds": [
    "trip", "overload", "failed-to-release", "overtorque", "sustained-overload", "overspeed", "misalignment",
    "axial-travel", "radial-overload", "wear", "gap-growth", "temperature", "bad-quality", "wear-fell"]}'
  FROM "couplings";

ALTER TABLE "inbox" ADD "change" JSON, ADD "held" BOOLEAN NOT NULL DEFAULT false;
