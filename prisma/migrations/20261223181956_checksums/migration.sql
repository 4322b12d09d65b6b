ALTER TABLE "journal" ADD COLUMN "setAsideAt" DOUBLE PRECISION;

CREATE TABLE "checksum_progress" (
  "coupling" INTEGER NOT NULL,
  "from" DOUBLE PRECISION NOT NULL,
  "id" BIGINT NOT NULL,
  CONSTRAINT "checksum_progress_pkey" PRIMARY KEY ("id")
);

INSERT INTO "checksum_progress" SELECT 0, 0, 0 WHERE EXISTS (SELECT FROM "chunks");
