ALTER TABLE "disengagements" ADD "certainty" TEXT, ADD "explanation" TEXT;
ALTER TABLE "statuses" ADD "gaps" TEXT[] DEFAULT ARRAY[]::TEXT[];
-- Readings by hand and pauses in a stream belong to no job.
ALTER TABLE "interventions" ALTER "jobId" DROP NOT NULL, ADD "after" DOUBLE PRECISION;
