/* Methods and C functions call each other */
#import "Store.h"
int write_out(void);
@implementation Store
+ (instancetype)shared { return [[self alloc] init]; }
- (BOOL)save:(NSString *)key mode:(Mode)mode { return write_out(); }
- (BOOL)save:(NSString *)key { return NO; }
@end

/* Methods and C functions call each other */
#import "Store.h"
int main(void) { return [[Store shared] save:@"a[b" mode:ModeFast]; }

/* The receiver's class decides, and a subclass may override */
@interface Shape : NSObject
- (void)draw;
@end
@interface Circle : Shape
@end
@interface Card : NSObject
- (void)draw;
@end
@implementation Shape
- (void)draw {}
@end
@implementation Circle
- (void)draw { [super draw]; }
@end
@implementation Card
- (void)draw {}
@end
void paint(Shape *s) { [s draw]; }
void any(id thing) { [thing draw]; }

/* A delegate's protocol, a category, a block and a selector */
@protocol Watcher <NSObject>
- (void)finished;
@end
@interface Task : NSObject
@property (nonatomic, weak) id<Watcher> watcher;
@end
@interface Task (Retry)
- (void)retry;
@end
@interface Screen : NSObject <Watcher>
@end
@implementation Task
- (void)run { dispatch_async(0, ^{ [self.watcher finished]; }); }
- (void)later { [self performSelector:@selector(retry)]; }
@end
@implementation Task (Retry)
- (void)retry { [self run]; }
@end
@implementation Screen
- (void)finished {}
@end

/* Dot syntax calls the accessors */
@interface Box : NSObject { int _width; }
@property int width;
@end
@implementation Box
- (int)width { return _width; }
- (void)setWidth:(int)w { _width = w; }
@end
int read_it(Box *b) { return b.width; }
void write_it(Box *b) { b.width = 2; }
