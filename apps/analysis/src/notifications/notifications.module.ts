import { Module } from '@nestjs/common';
import { NotificationSender } from './notification-sender';
import { Dispatcher } from './dispatcher';
import { NotificationTasks } from './tasks';

@Module({ providers: [NotificationTasks, Dispatcher, NotificationSender] })
export class NotificationsModule {}
