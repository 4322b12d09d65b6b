CREATE TABLE "bridged_messages" (
    "id" TEXT NOT NULL,
    "digest" TEXT NOT NULL,
    "seenAt" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "bridged_messages_pkey" PRIMARY KEY ("id")
);
